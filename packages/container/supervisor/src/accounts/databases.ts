import { chmodSync, chownSync, lstatSync, readFileSync, readlinkSync, rmSync } from "node:fs";
import { quote } from "@baseimage-gui/errors";
import { isMountPoint, nonEmptyLines, setLink, writeFileAtomically } from "@baseimage-gui/files";
import { run } from "@baseimage-gui/programs";
import { tryTo } from "../boot/folders.ts";
import type { Context } from "../flavour.ts";
import { canSwitchUser } from "../identity/capabilities.ts";
import { ownIdentity } from "../identity/identity.ts";
import { buildAccounts, type Databases } from "./accounts.ts";
import { readGroupDefinitions, readUserDefinitions } from "./definitions.ts";
import { accountShell } from "./login.ts";
import { NAMES } from "./names.ts";

// In an image, relative links lead from /etc/passwd by way of /tmp/.passwd, /tmp/.accounts/passwd and
// /etc/cont-accounts/shown/passwd to /etc/cont-accounts/passwd, which has the accounts that builds made.
// A start puts a file in place of the first link in /tmp that it may replace.
const STORE = "/etc/cont-accounts";
const SHADOW_GROUP = 42;

export function readRows(path: string): string[][] {
  try {
    return nonEmptyLines(readFileSync(path, "utf8")).map((line) => line.split(":"));
  } catch {
    // A shadow file is missing on some distributions, and closed to anyone but root.
    return [];
  }
}

const isPlainFile = (name: string): boolean => lstatSync(`/etc/${name}`, { throwIfNoEntry: false })?.isFile() === true;

/** A tool such as `sed -i`, or a COPY, has put a file in place of a link. */
async function restoreLinks(names: string[], context: Context): Promise<void> {
  if (!names.some(isPlainFile)) return;
  await run(["/opt/base/libexec/account-links", "store"], { environment: context.environment });
  for (const name of names.filter(isPlainFile)) {
    context.log.warn({
      what: `/etc/${name} is a plain file that this container cannot replace.`,
      consequence: "It stays as it is, without the application's user and the defined accounts.",
      fix: 'If the Dockerfile replaces it, add "RUN /opt/base/libexec/account-links store" after that.',
    });
  }
}

/** An engine mounts its own file where the links end. That may be the host's, so it is read and never written. */
function findMount(name: string): string | undefined {
  const places = [`/etc/${name}`, `/tmp/.${name}`, `/tmp/.${name}.own`, `/tmp/.accounts/${name}`];
  return [...places, `${STORE}/shown/${name}`, `${STORE}/${name}`].find(isMountPoint);
}

function inheritedRows(name: string, mount: string | undefined): string[][] {
  const mounted = mount ? readRows(mount).filter((row) => row.length > 3 && !row[0]?.startsWith("#")) : [];
  const names = new Set(mounted.map((row) => row[0]));
  return [
    ...mounted,
    ...(mount === `${STORE}/${name}` ? [] : readRows(`${STORE}/${name}`).filter((row) => !names.has(row[0]))),
  ];
}

function writeDatabase(name: string, rows: string[][], mount: string | undefined, context: Context): void {
  const content = rows.map((row) => `${row.join(":")}\n`).join("");
  const mode = name.endsWith("shadow") ? 0o640 : 0o644;
  let path = mount === `/tmp/.${name}` ? `${mount}.own` : `/tmp/.${name}`;
  try {
    writeFileAtomically(path, content, { mode });
  } catch (error) {
    // Under --user, the link belongs to root, in a sticky folder.
    if (canSwitchUser()) throw error;
    path = `/tmp/.accounts/${name}`;
    tryTo(context, () => writeFileAtomically(path, content, { mode }));
  }
  if (mode === 0o640) tryTo(context, () => chownSync(path, 0, SHADOW_GROUP));
  // Programs that were written for the original image expect the link's text to start with /tmp.
  if (process.getuid?.() === 0)
    tryTo(context, () => readlinkSync(`/etc/${name}`) === path || setLink(`/etc/${name}`, path));
}

function warnIfUnwritten(name: "passwd" | "group", id: number, isMounted: boolean, { log }: Context): void {
  const rows = readRows(`/etc/${name}`);
  if (rows.some((row) => row[0] === "app" && row[2] === String(id))) return;
  const row = rows.find((other) => other[2] === String(id));
  const home = row && name === "passwd" ? `, with the home ${quote(row[5] ?? "")}` : "";
  log.warn({
    what: `/etc/${name} ${isMounted ? "is mounted from outside" : "belongs to another user"}, and this container cannot replace it.`,
    consequence: `It lacks app and the defined accounts. The id ${id} ${row ? `is called ${quote(row[0] ?? "")}${home}` : "has no name, which some programs refuse"}.`,
    fix: isMounted
      ? "If that matters, leave out the mount (with Podman, --passwd=false), or give it an entry for app."
      : "Start the container with an empty /tmp, such as --tmpfs /tmp.",
  });
}

export async function rebuildAccounts(context: Context): Promise<void> {
  const replaceable = NAMES.filter((name) => !isMountPoint(`/etc/${name}`));
  await restoreLinks(replaceable, context);
  const { uid, gid, groups } = canSwitchUser() ? context.user : ownIdentity();
  const sources = NAMES.map((name) => [name, inheritedRows(name, findMount(name))]);
  const databases = buildAccounts(Object.fromEntries(sources) as Databases, {
    groups: await readGroupDefinitions(context),
    users: await readUserDefinitions(context),
    app: { uid, gid, groups, home: context.environment.HOME ?? "/config", shell: accountShell(context.environment) },
    isGroupFileMounted: findMount("group") !== undefined,
  });
  for (const name of NAMES) writeDatabase(name, databases[name], findMount(name), context);
  if (uid === 0 || canSwitchUser()) tryTo(context, removeImageLinks);
  for (const [name, id] of [
    ["passwd", uid],
    ["group", gid],
  ] as const) {
    const mount = findMount(name);
    if (mount || !isPlainFile(name)) warnIfUnwritten(name, id, mount !== undefined, context);
  }
}

function removeImageLinks(): void {
  if (NAMES.some((name) => isMountPoint(`/tmp/.accounts/${name}`))) chmodSync("/tmp/.accounts", 0o755);
  else rmSync("/tmp/.accounts", { recursive: true, force: true });
}

/** For `docker exec --user app`, the engine follows the links in the root file system, beneath any mount on /tmp. */
export function showAccountsToEngine(context: Context): void {
  if (process.getuid?.() !== 0 || !isMountPoint("/tmp")) return;
  for (const name of ["passwd", "group"]) {
    tryTo(context, () => writeFileAtomically(`${STORE}/shown/${name}`, readFileSync(`/etc/${name}`)));
  }
}
