import type { Readable } from "node:stream";
import { text } from "node:stream/consumers";
import type { Contents } from "./contents.ts";

/** Runs a script in an empty folder that lasts for the survey. If the script fails, so does its output. */
export type Shell = (script: string, ...args: string[]) => Readable;

export interface Package {
  name: string;
  /** The source package that it is built from. */
  source: string;
  /** The names of what it depends on directly, and of what it stands in for. */
  depends: string[];
  provides: string[];
}

/** A distribution's packages, as its own package manager sees them. */
export interface Catalogue {
  manager: "apt" | "apk";
  names: Set<string>;
  /** Why some of the lists are missing, if they are. */
  gap: string | undefined;
  /** All that an installation of this package brings. Empty if there is no such package. */
  plan(name: string): Promise<Package[]>;
  read(name: string, contents: Contents): Promise<void>;
}

const lines = (output: string): string[] => output.split("\n").filter(Boolean);

/** apt works in the folder alone, and as if nothing were installed. */
const APT_SETUP = `mkdir -p state/lists/partial cache/archives/partial && : >state/status
cat >>apt.conf <<END
Dir::State "$PWD/state"; Dir::State::status "$PWD/state/status";
Dir::Cache "$PWD/cache"; Dir::Cache::pkgcache "$PWD/cache/packages"; Dir::Cache::srcpkgcache "";
Acquire::Languages "none"; Acquire::GzipIndexes "false"; Acquire::http::Timeout "20";
APT::Install-Recommends "false"; APT::Sandbox::User "$(id -un)";
END`;

function parseStanza(stanza: string): Package {
  const names = (field: string): string[] =>
    (new RegExp(`^${field}: (.*)`, "m").exec(stanza)?.[1] ?? "")
      .split(/[,|]/)
      .flatMap((item) => item.match(/[^\s:(]+/) ?? []);
  const [name = ""] = names("Package");
  return { name, source: names("Source")[0] ?? name, depends: names("Depends"), provides: names("Provides") };
}

async function openApt(shell: Shell): Promise<Catalogue> {
  const ask = (script: string, ...args: string[]): Promise<string> =>
    text(shell(`apt() { tool=$1; shift; "apt-$tool" -c apt.conf -q "$@"; }\n${script}`, ...args));
  const update = await ask(`${APT_SETUP}\napt get -o Acquire::Retries=0 update 2>&1 || :`);
  return {
    manager: "apt",
    names: new Set(lines(await ask("apt cache pkgnames"))),
    gap: /^(?:E:|W: (?=Failed to fetch|GPG error)) ?(.*)/m.exec(update)?.[1],
    async plan(name) {
      // apt would take a name that it does not know for a pattern.
      const providers = (await ask('apt cache showpkg "$1"', name)).split(/^Package: /m);
      const own = providers.find((block) => block.startsWith(`${name}\n`)) ?? "";
      const isKnown =
        /^Versions: *\n\S/m.test(own) || new Set(own.split("Reverse Provides:")[1]?.match(/^\S+/gm)).size === 1;
      if (!isKnown) return [];
      const planned = (await ask('apt get --simulate install "$1"', name)).match(/(?<=^Inst )\S+/gm) ?? [];
      return (await ask('apt cache --no-all-versions show "$@"', ...planned)).trim().split("\n\n").map(parseStanza);
    },
    async read(name, contents) {
      const download = 'rm -f ./*.deb; apt get -o Acquire::Retries=3 download "$1" >/dev/null';
      const script = await ask(`${download}\ndpkg-deb --info ./*.deb postinst 2>/dev/null || :`, name);
      contents.addInstallationScript(name, script);
      await contents.addArchive(name, shell("dpkg-deb --fsys-tarfile ./*.deb"));
    },
  };
}

async function openApk(shell: Shell): Promise<Catalogue> {
  const ask = (script: string, ...args: string[]): Promise<string> => text(shell(script, ...args));
  const update = await ask("apk update 2>&1 || :");
  const names = new Set(lines(await ask("apk search --quiet 2>/dev/null")));
  return {
    manager: "apk",
    names,
    gap: /^(?:ERROR|WARNING): (.*)/m.exec(update)?.[1],
    async plan(name) {
      if (!names.has(name)) return [];
      const planned = (await ask('apk add --simulate "$1"', name)).match(/(?<=\) Installing )\S+/g) ?? [];
      const depends = lines(await ask('apk info --quiet --depends "$1"', name)).map((line) =>
        line.replace(/[<=>~].*/, ""),
      );
      // Alpine names the parts of a package after it, so the source is not needed to find them.
      return [...new Set([name, ...planned])].map((part) => ({
        name: part,
        source: part,
        depends: part === name ? depends : [],
        provides: [],
      }));
    },
    read: (name, contents) =>
      contents.addArchive(name, shell('apk fetch --quiet --stdout "$1" >package; gzip -dc <package', name)),
  };
}

/** Fetches the lists of packages. */
export async function openCatalogue(shell: Shell): Promise<Catalogue> {
  const manager = await text(shell("command -v apt-get || command -v apk || :"));
  if (!manager) throw new Error("it has neither apt nor apk");
  const catalogue = await (manager.includes("apt-get") ? openApt : openApk)(shell);
  if (catalogue.names.size === 0) throw new Error(catalogue.gap ?? "it knows no packages");
  return catalogue;
}
