// Turns the shared libraries that software lacks into packages.
import { posix } from "node:path";
import { quote } from "@baseimage-gui/errors";
import { ALSA, CUPS, GTK_MEDIA, PULSE } from "../programs/program.ts";
import { listed } from "../survey/application.ts";
import type { Contents, ProgramFile } from "../survey/contents.ts";
import type { Selection } from "../survey/selection.ts";
import { WrongChoice } from "../survey/wrong-choice.ts";
import { checkCLibrary, type System } from "./system.ts";

type Elf = ProgramFile<"elf">;

/** The abilities bring these, and Wayland's is of no use here. */
const SETTLED_ELSEWHERE = [ALSA, PULSE, CUPS, GTK_MEDIA, "libwayland-client.so.0"];

export interface Linkage {
  /** The programs, and the libraries of the software's own that they load. */
  closure: Elf[];
  /** Libraries that those need, and that other files of the software may. Neither it nor the image has them. */
  required: string[];
  optional: string[];
  /** Folders of the software's own libraries, where the programs would not look by themselves. */
  ownLibraryFolders: string[];
}

export function linkageOf(contents: Contents, programs: Elf[], system: System): Linkage {
  const native = new Set(
    contents.programs("elf").filter(({ program }) => program.architecture === system.architecture),
  );
  const bundled = new Map<string, string[]>();
  for (const path of contents.files.keys()) {
    const name = posix.basename(path);
    if (name.includes(".so") && native.has(contents.resolve(path) as Elf))
      bundled.set(name, [...(bundled.get(name) ?? []), path]);
  }
  const closure = new Set(programs);
  const ownLibraryFolders = new Set<string>();
  for (const { path, program } of closure) {
    const searched = program.searchPath.map((folder) =>
      posix.resolve("/", folder.replace(/\$\{?ORIGIN\}?/, posix.dirname(path))),
    );
    for (const name of program.needed) {
      const places = bundled.get(name) ?? [];
      const reached = places.find((place) => searched.includes(posix.dirname(place)));
      const place = reached ?? places[0];
      if (!place) continue;
      closure.add(contents.resolve(place) as Elf);
      if (!reached) ownLibraryFolders.add(posix.dirname(place));
    }
  }
  const lacking = (names: string[]): string[] =>
    [...new Set(names)].filter((name) => !bundled.has(name) && !system.libraries.has(name) && /^[\w.+-]+$/.test(name));
  const required = lacking([...closure].flatMap(({ program }) => program.needed));
  const usable = contents.programs().filter((file) => file.program.format !== "elf" || native.has(file as Elf));
  const opened = usable.flatMap(({ program }) => program.loads).filter((name) => !SETTLED_ELSEWHERE.includes(name));
  const optional = lacking([...[...native].flatMap(({ program }) => program.needed), ...opened]);
  return {
    closure: [...closure],
    required,
    optional: optional.filter((name) => !required.includes(name)),
    ownLibraryFolders: [...ownLibraryFolders],
  };
}

/** Gives notes for the user. `trusts` says that the user has named further packages, which may have any library. */
export async function addLibraries(
  name: string,
  linkage: Linkage,
  selection: Selection,
  system: System,
  trusts: boolean,
): Promise<string[]> {
  const { closure, required, optional } = linkage;
  checkCLibrary(
    name,
    closure.map(({ program }) => program),
    system,
  );
  const found = await selection.catalogue.findLibraries({ required, optional, planned: selection.plan });
  const [fatal = [], harmless = []] = [required, optional].map((names) => names.filter((each) => !found.has(each)));
  if (fatal.length > 0 && !trusts) {
    throw new WrongChoice(
      `${quote(name)} needs libraries that were found in no package of the distribution: ${listed(fatal)}.`,
      "If it was made for another release, name that one with --distribution. If you know their packages, name them after the file.",
    );
  }
  await selection.add(
    Object.fromEntries([...found.values()].sort().map((each) => [each, "has a library that it needs"])),
  );
  return [
    fatal.length > 0 && `It will start only if the packages that you named have ${listed(fatal)}.`,
    harmless.length > 0 && `No package was found for ${listed(harmless)}, which only further parts of it need.`,
  ].filter((note) => note !== false);
}
