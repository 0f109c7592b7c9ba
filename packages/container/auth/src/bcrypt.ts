// Makes hashes with the layer's crypt(3), which takes half the time of JavaScript's and leaves no compiled code behind.
import { execFileSync } from "node:child_process";
import { formatOf } from "@baseimage-gui/accounts/hash-formats";

const COST = 10;
/** One algorithm has two names. mkpasswd knows the first, and Apache's tool knows the second on every system. */
const [MKPASSWD_NAME, APACHE_NAME] = ["$2b$", "$2y$"];

function bcrypt(password: string, setting: string): string {
  const args = ["--stdin", "--method=bcrypt", setting];
  return execFileSync("/opt/base/libexec/mkpasswd", args, { input: password, encoding: "utf8", env: {} }).trim();
}

export function hashPassword(password: string): string {
  return bcrypt(password, `--rounds=${COST}`).replace(MKPASSWD_NAME, () => APACHE_NAME);
}

/** Whether `hash` may stay. A new hash of the same password would end the user's sessions. */
export function isBcryptOf(password: string, hash: string | undefined): boolean {
  if (!hash || formatOf(hash) !== "bcrypt") return false;
  const renamed = MKPASSWD_NAME + hash.slice(MKPASSWD_NAME.length);
  // The salt's last character holds two bits, and mkpasswd fails on any other spelling of them.
  const setting = /^.{28}[.Oeu]/.exec(renamed)?.[0];
  return setting !== undefined && bcrypt(password, `--salt=${setting}`) === renamed;
}
