export * from "./companion.ts";
export * from "./web-data.ts";
