// The features that need programs from Debian's packages.
export { sound } from "./sound/src/layer.ts";
export { video } from "./video/src/layer.ts";
