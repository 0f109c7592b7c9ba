import { chownSync, lstatSync, readFileSync, rmSync } from "node:fs";
import { nonEmptyLines, writeFileAtomically } from "@baseimage-gui/files";
import { run } from "@baseimage-gui/programs";
import { tryTo } from "../boot/folders.ts";
import type { Context } from "../flavour.ts";
import { canSwitchUser } from "../identity/capabilities.ts";
import { ownIdentity } from "../identity/identity.ts";
import { buildAccounts, type Databases } from "./accounts.ts";
import { readGroupDefinitions, readUserDefinitions } from "./definitions.ts";

// In an image, /etc/passwd → /tmp/.passwd → /tmp/.accounts/passwd → /etc/cont-accounts/passwd, which has the
// accounts that builds made. A start puts a file in place of the first link in /tmp that it may replace.
const NAMES = ["passwd", "group", "shadow", "gshadow"] as const;
const STORE = "/etc/cont-accounts";
const SHADOW_GROUP = 42;

export const ACCOUNT_FILES_IN_TMP = [".accounts", ...NAMES.map((name) => `.${name}`)];

export function readRows(path: string): string[][] {
  try {
    return nonEmptyLines(readFileSync(path, "utf8")).map((line) => line.split(":"));
  } catch {
    // A shadow file is missing on some distributions, and closed to anyone but root.
    return [];
  }
}

const isPlainFile = (name: string): boolean => lstatSync(`/etc/${name}`, { throwIfNoEntry: false })?.isFile() === true;

/** A tool such as `sed -i`, a COPY or a mount has put a file in place of a link. */
async function restoreLinks(context: Context): Promise<void> {
  if (!NAMES.some(isPlainFile)) return;
  await run(["/opt/base/libexec/account-links", "store"], { environment: context.environment });
  for (const name of NAMES.filter(isPlainFile)) {
    context.log.warn({
      what: `/etc/${name} is a plain file that this container cannot replace.`,
      consequence: "It stays as it is, without the application's user and the defined accounts.",
      fix: 'Do not mount over it; if the Dockerfile replaces it, add "RUN /opt/base/libexec/account-links store" after that.',
    });
  }
}

function writeDatabase(name: string, rows: string[][], context: Context): void {
  const content = rows.map((row) => `${row.join(":")}\n`).join("");
  const mode = name.endsWith("shadow") ? 0o640 : 0o644;
  try {
    writeFileAtomically(`/tmp/.${name}`, content, { mode });
  } catch (error) {
    // Under --user, the link belongs to root, in a sticky folder.
    if (canSwitchUser()) throw error;
    writeFileAtomically(`/tmp/.accounts/${name}`, content, { mode });
  }
  if (mode === 0o640) tryTo(context, () => chownSync(`/tmp/.${name}`, 0, SHADOW_GROUP));
}

export async function rebuildAccounts(context: Context): Promise<void> {
  await restoreLinks(context);
  const { uid, gid, groups } = canSwitchUser() ? context.user : ownIdentity();
  const inherited = Object.fromEntries(NAMES.map((name) => [name, readRows(`${STORE}/${name}`)])) as Databases;
  const databases = buildAccounts(inherited, {
    groups: await readGroupDefinitions(context),
    users: await readUserDefinitions(context),
    app: { uid, gid, groups, home: context.environment.HOME ?? "/config" },
  });
  for (const name of NAMES) writeDatabase(name, databases[name], context);
  if (uid === 0 || canSwitchUser()) tryTo(context, () => rmSync("/tmp/.accounts", { recursive: true, force: true }));
}
