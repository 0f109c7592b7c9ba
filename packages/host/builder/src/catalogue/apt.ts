import { posix } from "node:path";
import { text } from "node:stream/consumers";
import { findLibraries } from "./apt-libraries.ts";
import { type Catalogue, lines, type Package, type Shell, Unsatisfiable } from "./catalogue.ts";

/** apt works in the folder alone, and as if nothing were installed. */
const SETUP = `mkdir -p state/lists/partial cache/archives/partial && : >state/status
cat >>apt.conf <<END
Dir::State "$PWD/state"; Dir::State::status "$PWD/state/status";
Dir::Cache "$PWD/cache"; Dir::Cache::pkgcache "$PWD/cache/packages"; Dir::Cache::srcpkgcache "";
Acquire::Languages "none"; Acquire::GzipIndexes "false"; Acquire::http::Timeout "20";
APT::Install-Recommends "false"; APT::Sandbox::User "$(id -un)";
END`;

const DOWNLOAD = 'rm -f ./*.deb; apt get -o Acquire::Retries=3 download "$@" >/dev/null';

const LIST_LIBRARIES = `${DOWNLOAD}
for file in ./*.deb; do
  dpkg-deb --fsys-tarfile "$file" | tar -t | grep -e '\\.so' -e '\\.jar$' | sed "s|$| $(dpkg-deb --field "$file" Package)|"
done`;

/** The index of contents says which package has each file. Not every mirror has a sound one. */
const SEARCH_INDEX = `index=Acquire::IndexTargets::deb::Contents-deb
apt get -o "$index::MetaKey=\\$(COMPONENT)/Contents-\\$(ARCHITECTURE)" -o "$index::flatMetaKey=Contents-\\$(ARCHITECTURE)" \\
  -o "$index::ShortDescription=Contents" -o "$index::Description=Contents" -o "$index::flatDescription=Contents" \\
  -o "$index::KeepCompressed=true" -o Acquire::Retries=0 update >/dev/null 2>&1 || :
printf '/%s\\n' "$@" >wanted
for file in state/lists/*Contents*; do [ ! -e "$file" ] || /usr/lib/apt/apt-helper cat-file "$file"; done | grep -F -f wanted || :`;

export function parseStanza(stanza: string): Package {
  const field = (name: string): string => new RegExp(`^${name}:(.*(\n[ \t].*)*)`, "im").exec(stanza)?.[1] ?? "";
  const groups = (name: string): string[][] =>
    field(name)
      .split(",")
      .map((group) => group.split("|").flatMap((item) => item.match(/[^\s:(]+/) ?? []))
      .filter((group) => group.length > 0);
  const names = (name: string): string[] => groups(name).flat();
  const [name = ""] = names("Package");
  return {
    name,
    version: field("Version").trim(),
    source: names("Source")[0] ?? name,
    depends: names("Depends"),
    provides: names("Provides"),
    recommends: groups("Recommends"),
    suggests: names("Suggests"),
    megabytes: (Number(field("Installed-Size")) || 0) / 1000,
    architecture: field("Architecture").trim(),
  };
}

function reasonIn(report: string): string {
  const unmet = report.matchAll(/(?:Depends|Conflicts|Breaks): (\S.*?)(?: but .*)?( or)?$/gm);
  const needs = [...new Set([...unmet].map(([line]) => line))];
  return needs.length > 0 ? needs.slice(0, 10).join("; ") : (/^E: (.*)/m.exec(report)?.[1] ?? report.trim());
}

const LIBRARY_PATH = /^(\.\/)?(usr\/)?(lib(64)?(\/[^/]+-linux-[^/]+(\/[^/]+)?)?|share\/java)\/[^/]+$/;

/** Lines of a path and packages, as pairs of a library and a package. The index has "section/name,section/name". */
function librariesIn(output: string): [string, string][] {
  return lines(output).flatMap((line): [string, string][] => {
    const [path = "", packages = ""] = line.split(/\s+/);
    return LIBRARY_PATH.test(path)
      ? packages.split(",").map((each) => [posix.basename(path), posix.basename(each)])
      : [];
  });
}

export async function openApt(shell: Shell): Promise<Catalogue> {
  const ask = (script: string, ...args: string[]): Promise<string> =>
    text(shell(`apt() { tool=$1; shift; "apt-$tool" -c apt.conf -q "$@"; }\n${script}`, ...args));
  const update = await ask(`${SETUP}\napt get -o Acquire::Retries=0 update 2>&1 || :`);
  const names = new Set(lines(await ask("apt cache pkgnames")));
  const described = new Map<string, Package>();
  const describe = (stanzas: string): void => {
    for (const each of stanzas.trim().split("\n\n").map(parseStanza)) described.set(each.name, each);
  };

  async function plan(targets: string[]): Promise<Package[]> {
    const report = await ask('apt get --simulate install "$@" 2>&1 || echo Refused', ...targets);
    if (report.endsWith("Refused\n")) throw new Unsatisfiable(reasonIn(report));
    for (const file of targets.filter((target) => target.startsWith("/")))
      describe(await ask('dpkg-deb --field "$1"', file));
    const planned = report.match(/(?<=^Inst )[^\s:]+/gm) ?? [];
    const unknown = planned.filter((name) => !described.has(name));
    if (unknown.length > 0) describe(await ask('apt cache --no-all-versions show "$@"', ...unknown));
    return planned.flatMap((name) => described.get(name) ?? []);
  }

  return {
    manager: "apt",
    names,
    gap: /^(?:E:|W: (?=Failed to fetch|GPG error)) ?(.*)/m.exec(update)?.[1],
    plan,
    async knows(name) {
      // apt would take a name that it does not know for a pattern.
      const providers = (await ask('apt cache showpkg "$1"', name)).split(/^Package: /m);
      const own = providers.find((block) => block.startsWith(`${name}\n`)) ?? "";
      return /^Versions: *\n\S/m.test(own) || new Set(own.split("Reverse Provides:")[1]?.match(/^\S+/gm)).size === 1;
    },
    async read(name, contents, file) {
      const fetch = file ? 'rm -f ./*.deb; ln -s "$1" file.deb' : DOWNLOAD;
      const script = await ask(`${fetch}\ndpkg-deb --info ./*.deb postinst 2>/dev/null || :`, file ?? name);
      contents.addInstallationScript(name, script);
      await contents.addArchive(name, shell("dpkg-deb --fsys-tarfile ./*.deb"));
    },
    findLibraries: (search) =>
      findLibraries(search, {
        names,
        plan,
        list: async (packages) => librariesIn(await ask(LIST_LIBRARIES, ...packages)),
        searchIndex: async (libraries) => librariesIn(await ask(SEARCH_INDEX, ...libraries)),
      }),
  };
}
