import { createHash, timingSafeEqual } from "node:crypto";
import apacheMd5 from "apache-md5";
import { hashSync } from "bcryptjs";
import { encrypt } from "unixcrypt";
import { formatOf, type HashFormat } from "./hash-formats.ts";

/** Hashes a password with the salt and the cost of an existing hash. */
const REHASH: Record<HashFormat, (password: string, hash: string) => string> = {
  bcrypt: hashSync,
  // The library takes each character for a byte.
  md5: (password, hash) => apacheMd5(Buffer.from(password).toString("latin1"), hash),
  sha2: (password, hash) => encrypt(password, hash.slice(0, hash.lastIndexOf("$"))),
  sha1: (password) => `{SHA}${createHash("sha1").update(password).digest("base64")}`,
};

/** Takes about a tenth of a second: not for a thread that serves anyone. */
export function matches(password: string, hash: string): boolean {
  const format = formatOf(hash);
  if (!format) return false;
  const [given, known] = [Buffer.from(REHASH[format](password, hash)), Buffer.from(hash)];
  return given.length === known.length && timingSafeEqual(given, known);
}
