/** About 450,000 users with bcrypt hashes. */
export const HTPASSWD_LIMIT = 32 * 1024 * 1024;
export const FEWER_USERS = "Remove some users' lines with an editor.";

/** The most that the login form takes in either field. */
export const FIELD_BYTES = 128;
const BCRYPT_BYTES = 72;

/** Completes "The name …". */
export function faultOfName(name: string): string | undefined {
  if (name === "" || Buffer.byteLength(name) > FIELD_BYTES) return `must have 1 to ${FIELD_BYTES} bytes`;
  if (/[:\p{Cc}\p{Zl}\p{Zp}]/u.test(name)) return "must have no colon and no control character";
  if (name !== name.trim() || /^[#-]/.test(name)) return "must not start with #, - or a space, nor end with a space";
  return undefined;
}

/** Completes "The password …". */
export function faultOfPassword(password: string): string | undefined {
  if (password === "") return "is empty";
  if (Buffer.byteLength(password) > BCRYPT_BYTES) return `is longer than the ${BCRYPT_BYTES} bytes that bcrypt reads`;
  return /\p{Cc}/u.test(password) ? "has a line break or other control character, which no form can send" : undefined;
}
