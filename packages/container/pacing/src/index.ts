export type { Delivery, Link } from "./link.ts";
export { Pacer } from "./pacer.ts";
