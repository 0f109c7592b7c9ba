import { readdir, readFile, readlink } from "node:fs/promises";
import { dirname, join, resolve } from "node:path";
import { type Mount, parseMounts } from "@baseimage-gui/files";
import { CERTIFICATES_FOLDER, VOLUME_LOCK_FILE } from "@baseimage-gui/protocol";
import { aliasesOf, automaticPaths } from "./mounts.ts";
import { fromBytes, toBytes } from "./names.ts";
import { Rules } from "./rules.ts";

/** Where passwords and keys are, or can be read from. `Rules` also knows the files by their names. */
const SECRETS = [
  CERTIFICATES_FOLDER,
  ...[".vncpass", ".vncpass_clear", ".vncpass_generated", "webauth-htpasswd", "webauth-sessions.json"].map(
    (name) => `/config/${name}`,
  ),
  // An agent must not lift its own pause.
  "/config/agent-paused",
  ...["/proc", "/run/secrets", "/etc/cont-env.d", "/etc/shadow", "/tmp/.cont-env-internal", "/tmp/pulseaudio.cookie"],
];
/** The kernel's own limit. */
const LINK_LIMIT = 40;

/** The path, and what it becomes as each link on its way is followed. The last is the real one. */
async function spellingsOf(path: string, linksLeft = LINK_LIMIT): Promise<string[]> {
  const names = path.split("/").filter(Boolean);
  for (let count = 1; count <= names.length && linksLeft > 0; count++) {
    const prefix = `/${names.slice(0, count).join("/")}`;
    const target = await readlink(toBytes(prefix), "buffer").catch(() => undefined);
    if (!target) continue;
    const followed = resolve(dirname(prefix), fromBytes(target), ...names.slice(count));
    return [path, ...(await spellingsOf(followed, linksLeft - 1))];
  }
  return [path];
}

const allSpellings = async (paths: string[]): Promise<string[]> =>
  (await Promise.all(paths.map((path) => spellingsOf(resolve(path))))).flat();

async function readMounts(): Promise<Mount[]> {
  return parseMounts(fromBytes(await readFile("/proc/self/mountinfo")));
}

export interface PathSettings {
  /** Paths, AUTO and ALL. */
  allowed: string[];
  denied: string[];
}

export interface Policy {
  /** Where dropped files might go, the best first. */
  homes: string[];
  /** The rules as links and mounts stand now. */
  rules(): Promise<Rules>;
}

/** Allowed paths are resolved once, so that a link made later opens nothing; denied ones at every request. */
export async function loadPolicy(settings: PathSettings): Promise<Policy> {
  const automatic = automaticPaths(await readMounts());
  const homes = settings.allowed.flatMap((entry) => (entry === "AUTO" || entry === "ALL" ? automatic : resolve(entry)));
  const allowed = settings.allowed.includes("ALL") ? ["/"] : await allSpellings(homes);
  return {
    homes,
    async rules() {
      const [mounts, certificates] = await Promise.all([readMounts(), readdir(CERTIFICATES_FOLDER).catch(() => [])]);
      // A key in the certificates' folder may be a link to where a renewal program keeps it.
      const keys = certificates.map((name) => join(CERTIFICATES_FOLDER, name));
      const denied = await allSpellings([...SECRETS, VOLUME_LOCK_FILE, ...keys, ...settings.denied]);
      const points = mounts.map(({ point }) => point);
      return new Rules(allowed, [...denied, ...denied.flatMap((path) => aliasesOf(path, mounts))], points);
    },
  };
}
