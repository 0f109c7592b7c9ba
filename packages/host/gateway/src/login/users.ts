import { randomBytes } from "node:crypto";
import { readFileSync } from "node:fs";
import { entriesOf, withUser } from "@baseimage-gui/accounts/htpasswd";
import bcrypt from "bcryptjs";
import type { Home } from "../engines/backend.ts";

export const FIRST_USER = "admin";
const COST = 10;

/** Under the name that Apache's tool knows on every system. */
export const hashPassword = (password: string): string => `$2y$${bcrypt.hashSync(password, COST).slice(4)}`;

/** Resolves with the password if this is the first start. A file whose users were all removed keeps its comment. */
export async function makeFirstAccount(home: Home): Promise<string | undefined> {
  if (readFileSync(home.usersFile).length > 0) return undefined;
  const password = randomBytes(12).toString("base64url");
  const first = withUser(Buffer.from("# Who may log in to the gateway.\n"), FIRST_USER, hashPassword(password));
  let isOurs = false;
  await home.changeUsers((file) => {
    isOurs = file.length === 0;
    return isOurs ? first : file;
  });
  return isOurs ? password : undefined;
}

export function namesIn({ usersFile }: Home): string[] {
  return [...new Set([...entriesOf(readFileSync(usersFile))].flatMap(({ name, hash }) => (name && hash ? name : [])))];
}
