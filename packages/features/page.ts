// The features of the page. They start in the order of their names.

export { api } from "./api/src/page/index.ts";
export { autoScale } from "./auto-scale/src/page/index.ts";
export { drop } from "./drop/src/page/index.ts";
export { fileManager } from "./file-manager/src/page/index.ts";
export { links } from "./links/src/page/index.ts";
export { microphone } from "./microphone/src/page/index.ts";
export { notifications } from "./notifications/src/page/index.ts";
export { pictures } from "./pictures/src/page/index.ts";
export { pointerLock } from "./pointer-lock/src/page/index.ts";
export { printing } from "./printing/src/page/index.ts";
export { sharing } from "./sharing/src/page/index.ts";
export { sound } from "./sound/src/page/index.ts";
export { terminal } from "./terminal/src/page/index.ts";
