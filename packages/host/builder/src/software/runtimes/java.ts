import { posix } from "node:path";
import querystring from "node:querystring";
import { quote } from "@baseimage-gui/errors";
import type { Catalogue } from "../../catalogue/catalogue.ts";
import { listed } from "../../survey/application.ts";
import type { ProgramFile } from "../../survey/contents.ts";
import { WrongChoice } from "../../survey/wrong-choice.ts";
import type { Tree } from "../tree.ts";
import type { Runtime } from "./runtime.ts";

const SHARED_JARS = "/usr/share/java";
const JAVA_FX = ["--module-path", "/usr/share/openjfx/lib", "--add-modules", "ALL-MODULE-PATH"];

/** The oldest that will do, since the distribution's own Java packages are made for that. */
export function javaPackages({ contents, titles: [title = ""] }: Tree, { names }: Catalogue): Record<string, string> {
  const jars = contents.programs("jar").map(({ program }) => program);
  if (jars.length === 0 || [...contents.files.keys()].some((path) => path.endsWith("/libjvm.so"))) return {};
  const needed = Math.max(...jars.map(({ java }) => java));
  const offers = [...names]
    .map((name) => ({ name, version: Number(/^openjdk-?(\d+)-jre$/.exec(name)?.[1]) }))
    .filter(({ version }) => version > 0)
    .sort((a, b) => a.version - b.version);
  const chosen = offers.find(({ version }) => version >= needed);
  if (chosen) return { [chosen.name]: "is the Java that it runs on" };
  const has =
    offers.length > 0 ? `the distribution's newest is ${offers.at(-1)?.version}` : "the distribution has none";
  throw new WrongChoice(`${quote(title)} needs Java ${needed}, and ${has}.`, "Choose a newer one with --distribution.");
}

/** The jars that its manifest names and that the software does not hold, as the manifest has them. */
export function missingJars({ contents }: Tree, { path, program }: ProgramFile<"jar">): string[] {
  const jars = program.classPath.map((entry) => querystring.unescape(entry)).filter((entry) => entry.endsWith(".jar"));
  return jars.filter((entry) => !contents.resolve(posix.resolve(posix.dirname(path), entry)));
}

export async function jarRuntime(tree: Tree, jar: ProgramFile<"jar">, catalogue: Catalogue): Promise<Runtime> {
  const { needsJavaFx } = jar.program;
  const hasJavaFx = [...tree.contents.files.keys()].some((path) => /\/javafx[.-]graphics[^/]*\.jar$/.test(path));
  const addsJavaFx = needsJavaFx && !hasJavaFx && catalogue.names.has("openjfx");
  const missing = missingJars(tree, jar);
  const required = missing.filter((path) => posix.dirname(path) === SHARED_JARS).map((path) => posix.basename(path));
  const found = await catalogue.findLibraries({ required, optional: [], planned: [] });
  const unfound = missing.filter((path) => !found.has(posix.basename(path))).map(quote);
  const bundled = [...tree.contents.files.keys()].find((path) => path.endsWith("/bin/java"));
  return {
    words: [bundled ?? "java", ...(addsJavaFx ? JAVA_FX : []), "-jar", jar.path],
    packages: {
      ...javaPackages(tree, catalogue),
      ...(addsJavaFx && { openjfx: "is its toolkit" }),
      ...Object.fromEntries([...found.values()].map((name) => [name, "has a jar that it needs"])),
    },
    isConsole: false,
    notes: unfound.length > 0 ? [`Its manifest names ${listed(unfound)}, which it has to do without.`] : [],
  };
}
