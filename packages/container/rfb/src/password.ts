import { createCipheriv, createDecipheriv, timingSafeEqual } from "node:crypto";
import type { Access } from "@baseimage-gui/protocol";

export const PASSWORD_BYTES = 8;

/** The key that every VNC program uses for its password file, which therefore hides nothing. */
const FILE_KEY = Buffer.from([23, 82, 107, 6, 35, 78, 88, 7]);

const mirror = (byte: number): number => Number.parseInt([...byte.toString(2).padStart(8, "0")].reverse().join(""), 2);

/** VNC reads each byte of a key backwards. OpenSSL has retired single DES, which is triple DES with one key thrice. */
function des(create: typeof createCipheriv | typeof createDecipheriv, key: Buffer, blocks: Buffer): Buffer {
  const mirrored = key.map(mirror);
  const cipher = create("des-ede3-ecb", Buffer.concat([mirrored, mirrored, mirrored]), null);
  cipher.setAutoPadding(false);
  return Buffer.concat([cipher.update(blocks), cipher.final()]);
}

/** A password as `vncpasswd -f` stores it. */
export function obfuscate(password: string): Buffer {
  return des(createCipheriv, FILE_KEY, Buffer.concat([Buffer.from(password)], PASSWORD_BYTES));
}

const firstPasswordIn = (passwordFile: Buffer): Buffer =>
  des(createDecipheriv, FILE_KEY, passwordFile.subarray(0, PASSWORD_BYTES));

export const reveal = (passwordFile: Buffer): string => firstPasswordIn(passwordFile).toString().replace(/\0+$/, "");

/** What a viewer that knows the password in `passwordFile` answers to a server's challenge. */
export function answerChallenge(challenge: Buffer, passwordFile: Buffer): Buffer {
  return des(createCipheriv, firstPasswordIn(passwordFile), challenge);
}

/**
 * The password in the file that gives this answer, still obfuscated. A second one is for watching, unless it is
 * empty, which is what `vncpasswd -f` makes of a blank line.
 */
export function findPassword(
  challenge: Buffer,
  answer: Buffer,
  passwordFile: Buffer,
): { password: Buffer; access: Access } | undefined {
  return (["control", "view"] as const)
    .map((access, at) => ({ access, password: passwordFile.subarray(at * PASSWORD_BYTES, (at + 1) * PASSWORD_BYTES) }))
    .filter(({ password }) => password.length === PASSWORD_BYTES && reveal(password) !== "")
    .find(({ password }) => timingSafeEqual(answerChallenge(challenge, password), answer));
}
