// The password file at the start, with the account that the environment names.
import { spawnSync } from "node:child_process";
import { findHash, usersOf, withUser } from "@baseimage-gui/accounts/htpasswd";
import { faultOfName, faultOfPassword, HTPASSWD_LIMIT } from "@baseimage-gui/accounts/rules";
import { hashPassword, isBcryptOf } from "@baseimage-gui/auth/bcrypt";
import { HTPASSWD_FILE } from "@baseimage-gui/auth/paths";
import {
  formatVariablesAccount,
  parseVariablesAccount,
  VARIABLES_ACCOUNT_FILE,
  type VariablesAccount,
} from "@baseimage-gui/auth/variables-account";
import { ExplainedError, NOT_STARTED, quote } from "@baseimage-gui/errors";
import type { DesktopContext } from "../context.ts";
import { isThere, readCredentials, restrict, writeCredentials } from "./config-file.ts";

const NAMED_USERS = 10;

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

const readUsersFile = (context: DesktopContext): Buffer => readCredentials(HTPASSWD_FILE, context, HTPASSWD_LIMIT);

/** Only a change is worth the start of another Node: the command knows about locks, links and mounted files. */
function webauthUser(args: string[], fix: string, input = ""): string {
  const { status, stdout, stderr } = spawnSync("/opt/base/bin/webauth-user", args, { input, env: {} });
  const said = `${stdout}${stderr}`.trim().replace(/^ERROR: /, "");
  if (status !== 0) throw refusal(said, fix);
  return said;
}

function readRecord(context: DesktopContext): VariablesAccount | undefined {
  if (!isThere(VARIABLES_ACCOUNT_FILE, context)) return undefined;
  const record = parseVariablesAccount(readCredentials(VARIABLES_ACCOUNT_FILE, context));
  if (record && !faultOfName(record.name)) return record;
  const fix = 'Delete it, and then check with "webauth-user list" that no account is left over.';
  throw refusal(`${VARIABLES_ACCOUNT_FILE} is damaged, or from a later release.`, fix);
}

const writeRecord = (record: VariablesAccount, context: DesktopContext): void =>
  writeCredentials(VARIABLES_ACCOUNT_FILE, formatVariablesAccount(record), 0o600, context);

function removeFormerAccount({ name, hash }: VariablesAccount, context: DesktopContext): void {
  const present = findHash(readUsersFile(context), name);
  if (present !== undefined && (hash ?? present) === present) {
    webauthUser(["del", name], `The variables no longer name ${quote(name)}, so remove that line from the file.`);
    context.log.info(`Removed user ${quote(name)}, whom the variables no longer name.`);
  }
  context.user.remove(VARIABLES_ACCOUNT_FILE);
}

/** An account that was there before the variables named it is not theirs, and so it is not recorded. */
function setAccount({ name, password }: Account, record: VariablesAccount | undefined, context: DesktopContext): void {
  const before = findHash(readUsersFile(context), name);
  if (isBcryptOf(password, before)) {
    if (record?.hash === null) writeRecord({ name, hash: before as string }, context);
    context.log.info(`User ${name} has that password already.`);
    return;
  }
  const isTheirs = before === undefined || record !== undefined;
  // First, so that a start that breaks off leaves no account without its record.
  if (isTheirs) writeRecord({ name, hash: null }, context);
  const fix = "To use the file as it is, leave out the two variables.";
  context.log.info(webauthUser(["add", name, "--password-stdin"], fix, password));
  if (isTheirs) writeRecord({ name, hash: findHash(readUsersFile(context), name) ?? null }, context);
}

function createPasswordFile(account: Account | undefined, context: DesktopContext): void {
  let bytes: Buffer = Buffer.alloc(0);
  if (account) {
    const [name, hash] = [account.name, hashPassword(account.password)];
    writeRecord({ name, hash }, context);
    bytes = withUser(bytes, name, hash);
  }
  writeCredentials(HTPASSWD_FILE, bytes, 0o600, context);
  if (account) context.log.info(`Added user ${account.name}.`);
}

export function preparePasswordFile(context: DesktopContext): void {
  const account = givenAccount(context);
  if (isThere(HTPASSWD_FILE, context)) {
    restrict(HTPASSWD_FILE, 0o600, context);
    const record = readRecord(context);
    const isStillNamed = record?.name === account?.name;
    if (record && !isStillNamed) removeFormerAccount(record, context);
    if (account) setAccount(account, isStillNamed ? record : undefined, context);
  } else createPasswordFile(account, context);
  if (account || usersOf(readUsersFile(context)).size > 0) return;
  const fix =
    "Set WEB_AUTHENTICATION_USERNAME and WEB_AUTHENTICATION_PASSWORD, or add one with: docker exec -it CONTAINER webauth-user add NAME";
  context.log.warn({ what: "no user configured for web authentication.", consequence: "No one can log in.", fix });
}

/** Who can log in, for the start's summary. */
export function describeUsers(context: DesktopContext): string {
  const users = usersOf(isThere(HTPASSWD_FILE, context) ? readUsersFile(context) : Buffer.alloc(0));
  const more = users.size > NAMED_USERS ? ` and ${users.size - NAMED_USERS} more` : "";
  return (users.firstNames(NAMED_USERS).map(quote).join(", ") || "no one yet") + more;
}
