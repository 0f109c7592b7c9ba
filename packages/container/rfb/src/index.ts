export { conductHandshake, isAdmission, type Outcome, type Policy } from "./handshake.ts";
export { BufferedWire, ProtocolError, refuse, type Wire } from "./wire.ts";
