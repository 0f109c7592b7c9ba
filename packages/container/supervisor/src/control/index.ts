export { ask, readStatus } from "./client.ts";
export { type ServiceStatus, STATUS_FILE, type Status } from "./protocol.ts";
