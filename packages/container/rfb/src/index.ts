export { conductHandshake, isAdmission, type Outcome, type Policy } from "./handshake.ts";
export { BufferedWire, HandshakeError, type Wire } from "./wire.ts";
