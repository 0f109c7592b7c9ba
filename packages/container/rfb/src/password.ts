// Every start needs this, and node:crypto would cost the supervisor 5 ms and a megabyte.
import library from "des.js";

export const PASSWORD_BYTES = 8;

/** The key that every VNC program uses for its password file, which therefore hides nothing. */
const FILE_KEY = Buffer.from([23, 82, 107, 6, 35, 78, 88, 7]);

const mirror = (byte: number): number => Number.parseInt([...byte.toString(2).padStart(8, "0")].reverse().join(""), 2);

/** VNC reads each byte of a key backwards. */
function des(type: "encrypt" | "decrypt", key: Buffer, blocks: Buffer): Buffer {
  return Buffer.from(library.DES.create({ type, key: key.map(mirror), padding: false }).final(blocks));
}

/** A password as `vncpasswd -f` stores it. */
export function obfuscate(password: string): Buffer {
  return des("encrypt", FILE_KEY, Buffer.concat([Buffer.from(password)], PASSWORD_BYTES));
}

const firstPasswordIn = (passwordFile: Buffer): Buffer =>
  des("decrypt", FILE_KEY, passwordFile.subarray(0, PASSWORD_BYTES));

export const reveal = (passwordFile: Buffer): string => firstPasswordIn(passwordFile).toString().replace(/\0+$/, "");

/** What a viewer that knows the password in `passwordFile` answers to a server's challenge. */
export function answerChallenge(challenge: Buffer, passwordFile: Buffer): Buffer {
  return des("encrypt", firstPasswordIn(passwordFile), challenge);
}
