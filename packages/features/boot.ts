// The features that the supervisor starts with, and whose settings the manual lists.
export { api } from "./api/src/boot.ts";
export { autoScale } from "./auto-scale/src/boot.ts";
export { clipboardRule } from "./clipboard-rule/src/boot.ts";
export { fileManager } from "./file-manager/src/boot.ts";
export { links } from "./links/src/boot.ts";
export { microphone } from "./microphone/src/boot.ts";
export { notifications } from "./notifications/src/boot.ts";
export { pictures } from "./pictures/src/boot.ts";
export { pointerLock } from "./pointer-lock/src/boot.ts";
export { printing } from "./printing/src/boot.ts";
export { sharing } from "./sharing/src/boot.ts";
export { sound } from "./sound/src/boot.ts";
export { terminal } from "./terminal/src/boot.ts";
