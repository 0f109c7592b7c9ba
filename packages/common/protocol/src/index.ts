export * from "./asides.ts";
export * from "./boxes.ts";
export * from "./companion.ts";
export * from "./keysyms.ts";
export * from "./paths.ts";
export * from "./presence.ts";
export * from "./sharing.ts";
export * from "./web-data.ts";
