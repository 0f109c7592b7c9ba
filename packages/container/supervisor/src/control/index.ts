export { ask, readStatus } from "@baseimage-gui/control";
export { type ServiceStatus, STATUS_FILE, type Status } from "@baseimage-gui/protocol/control";
