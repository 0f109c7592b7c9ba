// Which Debian package has a shared library. A name only makes a package a candidate: its files decide.
import { distance } from "fastest-levenshtein";
import { type LibrarySearch, type Package, Unsatisfiable } from "./catalogue.ts";

export interface Archive {
  names: Set<string>;
  plan(targets: string[]): Promise<Package[]>;
  /** Both give pairs of a library and its package. */
  list(packages: string[]): Promise<[string, string][]>;
  searchIndex(libraries: string[]): Promise<[string, string][]>;
}

/** Well-known libraries whose package is named for another. */
const NAMED_FOR: [RegExp, string][] = [
  [/^libz\.so\.1$/, "zlib1g"],
  [/^libcrypto\./, "libssl."],
  [/^lib(gobject|gio|gmodule|gthread)-/, "libglib-"],
  [/^libg[dt]k(-x11)?-(\d)/, "libgtk-$2"],
  [/^lib(smime|ssl|nssutil)3\./, "libnss3."],
  [/^libpl(c|ds)4\./, "libnspr4."],
  [/^libwx_(base|gtk)\w*/, "libwx$1"],
  [/^libgst(app|audio|video|pbutils|tag|fft|allocators)-/, "libgstreamer-plugins-base"],
  [/^libgst(base|controller|net)-/, "libgstreamer"],
  [/^libQt(\d)XcbQpa\./, "libQt$1Gui."],
  [/^libpulse-simple\./, "libpulse."],
  [/^lib(form|menu|panel)(w?)\./, "libncurses$2."],
  [/^libOpenCL\..*/, "ocl-icd-libopencl1"],
  [/^libGLESv2\./, "libGLES."],
  [/^libexslt\./, "libxslt."],
  [/^jh(all|basic)?\.jar$/, "javahelp2"],
  [/^(.+?)(-[\d.]+)?\.jar$/, "lib$1-java"],
];

const NO_LIBRARY = /-(dev|doc|dbg|perl|java|cil|common|data|bin|cross|tools|utils|ocaml|prof)$|^lib(x?32|ghc|rust)/;
const MOST_SIMILAR = 8;
const LARGEST_DEPENDENCY_MB = 50;

const squashed = (name: string): string => name.toLowerCase().replace(/[^a-z0-9+]/g, "");

function sharedStart(a: string, b: string): number {
  let length = 0;
  while (length < a.length && a[length] === b[length]) length++;
  return length;
}

/** By Debian's rule, `libXtst.so.6` is in `libxtst6`, and `x.jar` in `libx-java`. A suffix marks a change of its interface. */
export function candidatesFor(library: string, names: string[]): Record<"exact" | "similar", string[]> {
  const named = NAMED_FOR.reduce((name, [from, to]) => name.replace(from, to), library);
  const [stem = "", version = ""] = named.split(/\.so\.?/);
  const keys = [version, version.split(".")[0]].map((number) => squashed(`${stem}${number}`));
  const [key = ""] = keys;
  const rated = names
    .filter(
      (name) =>
        name === stem ||
        (library.endsWith(".jar") ? name.endsWith("-java") : /^lib/.test(name) && !NO_LIBRARY.test(name)),
    )
    .map((name) => ({ name, own: squashed(name.replace(/(t64|v5)$/, "")) }))
    .map((each) => ({ ...each, start: sharedStart(each.own, key) }))
    .filter(({ start }) => start > "lib".length);
  const similar = rated
    .map((each) => ({ ...each, difference: distance(each.own, key) }))
    .sort((a, b) => b.start - a.start || a.difference - b.difference);
  return {
    exact: rated.filter(({ own }) => keys.includes(own)).map(({ name }) => name),
    similar: similar.slice(0, MOST_SIMILAR).map(({ name }) => name),
  };
}

export async function findLibraries(search: LibrarySearch, archive: Archive): Promise<Map<string, string>> {
  const wanted = new Set([...search.required, ...search.optional]);
  const found = new Map<string, string>();
  const listed = new Set<string>();
  const planned = new Set(search.planned.map(({ name }) => name));
  const missing = (libraries: Iterable<string>): string[] => [...libraries].filter((library) => !found.has(library));
  /** Of two packages that have a library, the earlier in `order` wins. */
  const take = (pairs: [string, string][], order: string[]): void => {
    const rank = (name: string): number => (planned.has(name) ? -1 : order.indexOf(name));
    for (const [library, name] of pairs.toSorted((a, b) => rank(a[1]) - rank(b[1]))) {
      if (wanted.has(library) && !found.has(library)) found.set(library, name);
    }
  };
  const lookInto = async (names: string[]): Promise<void> => {
    const fresh = [...new Set(names)].filter((name) => !listed.has(name) && archive.names.has(name));
    for (const name of fresh) listed.add(name);
    if (fresh.length > 0) take(await archive.list(fresh), fresh);
  };
  const names = [...archive.names];
  const candidates = (libraries: Iterable<string>, kind: "exact" | "similar"): string[] =>
    missing(libraries).flatMap((library) => candidatesFor(library, names)[kind]);

  await lookInto(candidates(wanted, "exact"));
  await lookInto(candidates(search.required, "similar"));
  if (missing(wanted).length > 0) {
    // A library often lies in a package that its neighbours depend on.
    const brought = await archive.plan([...new Set(found.values())]).catch((error) => {
      if (error instanceof Unsatisfiable) return [];
      throw error;
    });
    const isWorthIt = ({ name, megabytes }: Package): boolean => /lib/.test(name) && megabytes < LARGEST_DEPENDENCY_MB;
    await lookInto([...search.planned, ...brought].filter(isWorthIt).map(({ name }) => name));
  }
  if (missing(search.required).length > 0) take(await archive.searchIndex(missing(search.required)), []);
  return found;
}
