// The password file at the start, with the account that the environment names.
import { spawnSync } from "node:child_process";
import { hashPassword, isBcryptOf } from "@baseimage-gui/auth/bcrypt";
import { findHash, hasAccount, withUser } from "@baseimage-gui/auth/htpasswd";
import { faultOfName, faultOfPassword, HTPASSWD_FILE, HTPASSWD_LIMIT } from "@baseimage-gui/auth/rules";
import { ExplainedError, NOT_STARTED } from "@baseimage-gui/errors";
import type { DesktopContext } from "../context.ts";
import { isThere, readCredentials, restrict, writeCredentials } from "./config-file.ts";

interface Account {
  name: string;
  password: string;
}

export const refusal = (what: string, fix: string): ExplainedError =>
  new ExplainedError({ what, consequence: NOT_STARTED, fix });

function givenAccount({ settings }: DesktopContext): Account | undefined {
  const { WEB_AUTHENTICATION_USERNAME: name, WEB_AUTHENTICATION_PASSWORD: password } = settings;
  if (!name && !password) return undefined;
  if (!name || !password) {
    const fix = "Set both WEB_AUTHENTICATION_USERNAME and WEB_AUTHENTICATION_PASSWORD, or neither.";
    throw refusal("missing username or password for web authentication user.", fix);
  }
  const [nameFault, passwordFault] = [faultOfName(name), faultOfPassword(password)];
  if (nameFault) throw refusal(`WEB_AUTHENTICATION_USERNAME ${nameFault}.`, "Choose another name.");
  if (passwordFault) throw refusal(`WEB_AUTHENTICATION_PASSWORD ${passwordFault}.`, "Choose another password.");
  return { name, password };
}

/** Only a change is worth the start of another Node: the command knows about locks, links and mounted files. */
function updateAccount({ name, password }: Account, bytes: Buffer): string {
  if (isBcryptOf(password, findHash(bytes, name))) return `User ${name} has that password already.`;
  const args = ["add", name, "--password-stdin"];
  const { status, stdout, stderr } = spawnSync("/opt/base/bin/webauth-user", args, { input: password, env: {} });
  const said = `${stdout}${stderr}`.trim().replace(/^ERROR: /, "");
  if (status !== 0) throw refusal(said, "To use the file as it is, leave out the two variables.");
  return said;
}

export function preparePasswordFile(context: DesktopContext): void {
  const { log } = context;
  const account = givenAccount(context);
  const isNew = !isThere(HTPASSWD_FILE, context);
  if (isNew) {
    const empty = Buffer.alloc(0);
    const first = account ? withUser(empty, account.name, hashPassword(account.password)) : empty;
    writeCredentials(HTPASSWD_FILE, first, 0o600, context);
  }
  const bytes = readCredentials(HTPASSWD_FILE, context, HTPASSWD_LIMIT);
  restrict(HTPASSWD_FILE, 0o600, context);
  if (account) {
    log.info(isNew ? `Added user ${account.name}.` : updateAccount(account, bytes));
  } else if (!hasAccount(bytes)) {
    const fix =
      "Set WEB_AUTHENTICATION_USERNAME and WEB_AUTHENTICATION_PASSWORD, or add one with: docker exec -it CONTAINER webauth-user add NAME";
    log.warn({ what: "no user configured for web authentication.", consequence: "No one can log in.", fix });
  }
}
