// The features of the web server.
export { api } from "./api/src/server/index.ts";
export { autoScale } from "./auto-scale/src/server/index.ts";
export { drop } from "./drop/src/server/index.ts";
export { fileManager } from "./file-manager/src/server/index.ts";
export { links } from "./links/src/server/index.ts";
export { microphone } from "./microphone/src/server/index.ts";
export { notifications } from "./notifications/src/server/index.ts";
export { pictures } from "./pictures/src/server/index.ts";
export { pointerLock } from "./pointer-lock/src/server/index.ts";
export { printing } from "./printing/src/server/index.ts";
export { sharing } from "./sharing/src/server/index.ts";
export { sound } from "./sound/src/server/index.ts";
export { terminal } from "./terminal/src/server/index.ts";
