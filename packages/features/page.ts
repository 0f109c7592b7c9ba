// The features of the page. They start in the order of their names.
export { fileManager } from "./file-manager/src/page/index.ts";
export { links } from "./links/src/page/index.ts";
export { microphone } from "./microphone/src/page/index.ts";
export { notifications } from "./notifications/src/page/index.ts";
export { sharing } from "./sharing/src/page/index.ts";
export { sound } from "./sound/src/page/index.ts";
export { terminal } from "./terminal/src/page/index.ts";
export { video } from "./video/src/page/index.ts";
