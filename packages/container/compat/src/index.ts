export { adapt } from "./adapt.ts";
export { acceptRequest } from "./invocation.ts";
