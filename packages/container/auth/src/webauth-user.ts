import { existsSync } from "node:fs";
import { parseArgs } from "node:util";
import { explainBadLine } from "@baseimage-gui/accounts/accounts";
import { changeDatabase, readDatabase, resolveDatabase, UNCHANGED } from "@baseimage-gui/accounts/database";
import { entriesOf, findHash, withUser } from "@baseimage-gui/accounts/htpasswd";
import { promptForPassword, readPassword } from "@baseimage-gui/accounts/password-input";
import { faultOfName, faultOfPassword } from "@baseimage-gui/accounts/rules";
import { errorCode, errorMessage, quote } from "@baseimage-gui/errors";
import { adviceFor, readRegularFile, TEXT_FILE_LIMIT } from "@baseimage-gui/files";
import { hashPassword, isBcryptOf } from "./bcrypt.ts";
import { HTPASSWD_FILE } from "./paths.ts";
import { parseVariablesAccount, VARIABLES_ACCOUNT_FILE } from "./variables-account.ts";

const USAGE = `Manages who can log in to the web page. Changes apply at once.

  webauth-user add NAME [--password-stdin]     add a user, or set a user's password
  webauth-user update NAME [--password-stdin]  the same
  webauth-user del NAME                        remove a user
  webauth-user list                            print the names

The password is asked for on the terminal, or read from standard input with --password-stdin.`;

/** An empty file would be taken for one that is being written, and would end no session. */
const NO_USERS = Buffer.from("\n");

function findDatabase(): string {
  if (existsSync(HTPASSWD_FILE)) return resolveDatabase(HTPASSWD_FILE);
  throw new Error("Password database not found. Start the container with WEB_AUTHENTICATION=1.");
}

function list(): void {
  const names = new Set<string>();
  for (const entry of entriesOf(readDatabase(findDatabase()).bytes)) {
    const { name, hash } = entry;
    // The application can write the file, and root's terminal would obey a control character.
    if (name && hash) names.add(/\p{Cc}/u.test(name) ? quote(name) : name);
    else console.error(`WARNING: ${explainBadLine(HTPASSWD_FILE, entry)}`);
  }
  if (names.size > 0) console.log([...names].join("\n"));
}

/** A new hash, also of the same password, makes that account one that stays. */
function hashFromVariables(): string | null | undefined {
  if (!existsSync(VARIABLES_ACCOUNT_FILE)) return undefined;
  return parseVariablesAccount(readRegularFile(VARIABLES_ACCOUNT_FILE, TEXT_FILE_LIMIT))?.hash;
}

async function setPassword(name: string, askForPassword: () => Promise<string>): Promise<void> {
  const nameFault = faultOfName(name);
  if (nameFault) throw new Error(`The name ${quote(name)} ${nameFault}. ${UNCHANGED}`);
  const path = findDatabase();
  const password = await askForPassword();
  const fault = faultOfPassword(password);
  if (fault) throw new Error(`The password ${fault}. ${UNCHANGED} Choose another.`);
  const old = findHash(readDatabase(path).bytes, name);
  if (isBcryptOf(password, old) && old !== hashFromVariables()) {
    console.log(`User ${name} has that password already.`);
    return;
  }
  const hash = hashPassword(password);
  await changeDatabase(path, (bytes) => withUser(bytes.equals(NO_USERS) ? Buffer.alloc(0) : bytes, name, hash));
  console.log(`${old ? "Updated the password of" : "Added"} user ${name}.`);
}

async function remove(name: string): Promise<void> {
  const path = findDatabase();
  if (!findHash(readDatabase(path).bytes, name)) {
    console.log(`There is no user ${quote(name)}. ${UNCHANGED}`);
    return;
  }
  await changeDatabase(path, (bytes) => {
    const rest = withUser(bytes, name, undefined);
    return rest.length > 0 ? rest : NO_USERS;
  });
  console.log(`Deleted user ${name}.`);
}

async function main(): Promise<void> {
  const options = { "password-stdin": { type: "boolean" }, help: { type: "boolean", short: "h" } } as const;
  const { values, positionals } = parseArgs({ options, allowPositionals: true });
  const [command, name, ...surplus] = positionals;
  if (values.help) return console.log(USAGE);
  if (!command) throw new Error("Command must be specified: add, del, update or list.");
  if (command === "list" || command === "user") return list();
  if (!["add", "update", "del"].includes(command))
    throw new Error("Invalid command.  Must be add, del, update or list.");
  if (!name) throw new Error("Username must be specified.");
  if (surplus.length > 0)
    throw new Error("Too many arguments. Give a password at the prompt or with --password-stdin.");
  return command === "del"
    ? remove(name)
    : setPassword(name, values["password-stdin"] ? readPassword : promptForPassword);
}

main().catch((error) => {
  const isFileError = (error as NodeJS.ErrnoException).syscall !== undefined;
  const hint = `${HTPASSWD_FILE} cannot be used by user ${process.getuid?.()} (${errorCode(error)}). ${UNCHANGED} ${adviceFor(error, "Check that it and its folder can be written.")}`;
  console.log(`ERROR: ${isFileError ? hint : errorMessage(error)}`);
  process.exitCode = 1;
});
