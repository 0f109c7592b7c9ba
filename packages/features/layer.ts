// The features that need programs from Debian's packages.

export { pictures } from "./pictures/src/layer.ts";
export { sound } from "./sound/src/layer.ts";
