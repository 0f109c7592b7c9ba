import { ProtocolError, type Wire } from "./wire.ts";

export const VERSION = Buffer.from("RFB 003.008\n");
export const CHALLENGE_BYTES = 16;

export const Security = {
  none: 1,
  password: 2,
  vencrypt: 19,
  anonymousTls: 257,
  anonymousTlsPassword: 258,
  x509: 260,
  x509Password: 261,
} as const;

export function uint32(value: number): Buffer {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32BE(value);
  return bytes;
}

export const sizedText = (text: string): Buffer => Buffer.concat([uint32(Buffer.byteLength(text)), Buffer.from(text)]);

export const readUint8 = async (wire: Wire): Promise<number> => (await wire.read(1)).readUInt8();

export const readUint32 = async (wire: Wire): Promise<number> => (await wire.read(4)).readUInt32BE();

/** The minor version to speak. Apple's viewer says 3.889, and some others 3.5 for 3.3. */
export async function readVersion(wire: Wire): Promise<3 | 7 | 8> {
  const minor = /^RFB 003\.(\d{3})\n$/.exec((await wire.read(VERSION.length)).toString("latin1"))?.[1];
  if (minor === undefined) throw new ProtocolError("it does not speak VNC");
  if (Number(minor) === 7) return 7;
  return Number(minor) > 7 ? 8 : 3;
}
