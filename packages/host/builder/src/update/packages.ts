import { compareVersions } from "./versions.ts";

/** Versions by name. */
export type Packages = Map<string, string>;

export interface Change {
  name: string;
  from: string | null;
  to: string | null;
}

export type Changes = Record<"upgraded" | "downgraded" | "added" | "removed", Change[]>;

function stanzasOf(text: string): Record<string, string | undefined>[] {
  const fieldsOf = (stanza: string) =>
    [...stanza.matchAll(/^([\w-]+): ?(.*)$/gm)].map(([, name, value]) => [name, value]);
  return text.split(/\n{2,}/).map((stanza) => Object.fromEntries(fieldsOf(stanza)));
}

/** Reads /var/lib/dpkg/status. A package of a further architecture has that after its name, as in libc6:i386. */
export function parseDpkgStatus(text: string, architecture: string): Packages {
  const installed = stanzasOf(text).filter(({ Status }) => Status?.endsWith(" installed"));
  return new Map(
    installed.map(({ Package = "", Architecture = "all", Version = "" }) => [
      ["all", architecture].includes(Architecture) ? Package : `${Package}:${Architecture}`,
      Version,
    ]),
  );
}

/** Reads /lib/apk/db/installed. A virtual package has the time of its making for a version. */
export function parseApkDatabase(text: string): Packages {
  const real = stanzasOf(text).filter(({ P, T }) => P && T !== "virtual meta package");
  return new Map(real.map(({ P = "", V = "" }) => [P, V]));
}

/** Reads the layer's bill of materials. npm may have several versions of a package there. */
export function parseBill(text: string): Packages {
  const { components = [] }: { components?: { name: string; version?: string }[] } = JSON.parse(text);
  const packages: Packages = new Map();
  for (const { name, version = "" } of components) {
    const key = `${name} (in /opt/base)`;
    packages.set(key, packages.has(key) ? `${packages.get(key)}, ${version}` : version);
  }
  return packages;
}

export function comparePackages(before: Packages, after: Packages): Changes {
  const changes: Changes = { upgraded: [], downgraded: [], added: [], removed: [] };
  for (const name of [...new Set([...before.keys(), ...after.keys()])].sort()) {
    const [from = null, to = null] = [before.get(name), after.get(name)];
    if (from === to) continue;
    const kind =
      from === null ? "added" : to === null ? "removed" : compareVersions(from, to) > 0 ? "downgraded" : "upgraded";
    changes[kind].push({ name, from, to });
  }
  return changes;
}
