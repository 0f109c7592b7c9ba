import { quote } from "@baseimage-gui/errors";
import type { Catalogue } from "../../catalogue/catalogue.ts";
import type { Passage } from "../../scaffold/application.ts";
import type { ProgramFile } from "../../survey/contents.ts";
import { WrongChoice } from "../../survey/wrong-choice.ts";
import type { Tree } from "../tree.ts";
import type { Runtime } from "./runtime.ts";

const PREPARATIONS: Passage[] = [
  {
    why: "Wine would otherwise offer to download Mono and Gecko. It logs only missing libraries.",
    text: `export WINEPREFIX="$HOME/wine" WINEDLLOVERRIDES="mscoree,mshtml=" WINEDEBUG="\${WINEDEBUG:--all,err+module}"`,
  },
  {
    why: "The first start makes its drive C:. That gets its name only when it is whole.",
    text: `if [ ! -d "$WINEPREFIX" ]; then
  echo "Wine is preparing $WINEPREFIX, which takes a while."
  rm -rf "$WINEPREFIX.new"
  DISPLAY='' WINEPREFIX="$WINEPREFIX.new" sh -c 'wineboot --init && wineserver --wait' || exit
  mv "$WINEPREFIX.new" "$WINEPREFIX"
fi`,
  },
  {
    why: "A Windows program takes a word that starts with a slash for an option. Drive Z: has all the files.",
    text: `for argument; do
  shift
  case $argument in /*) [ ! -e "$argument" ] || argument=Z:$(printf %s "$argument" | tr / '\\\\') ;; esac
  set -- "$@" "$argument"
done`,
  },
];

/** Wine opens these by name, and its package only recommends them. */
const WINE_NEEDS = [
  "libgl1",
  "libxcomposite1",
  "libxcursor1",
  "libxi6",
  "libxrandr2",
  "libxrender1",
  "libgnutls30t64",
  "libgnutls30",
];

export function windowsRuntime(
  { contents, system, titles: [title = ""] }: Tree,
  file: ProgramFile<"windows">,
  catalogue: Catalogue,
): Runtime {
  const { path, program } = file;
  const runner = program.isDotNet ? "mono-complete" : "wine";
  if (!catalogue.names.has(runner)) {
    throw new WrongChoice(
      `${quote(title)} needs the package ${runner}, which the distribution does not have.`,
      "Choose another with --distribution.",
    );
  }
  const needsOwnFolder = contents.files.size > 1;
  // The distributions' Wine lacks its own .NET.
  if (program.isDotNet)
    return { words: ["mono", path], packages: { [runner]: "runs programs for .NET" }, isConsole: program.isConsole };

  // An installer may be of one width and install a program of the other.
  const has64Bits =
    program.isInstaller || contents.programs("windows").some((each) => each.program.architecture === "amd64");
  const has32Bits = (program.architecture === "i386" || program.isInstaller) && system.architecture === "amd64";
  const installerNote =
    "It is an installer, so the page will show its set-up. Once that has run, put the installed program's path into startapp.sh. A portable build of the application needs no such step.";
  return {
    words: ["wine", path],
    packages: {
      wine: "runs Windows programs",
      ...(has32Bits && has64Bits && { wine64: "runs those of 64 bits" }),
      ...Object.fromEntries(["fonts-wine", "fonts-liberation"].map((name) => [name, "stands in for Windows' fonts"])),
      ...Object.fromEntries(WINE_NEEDS.map((name) => [name, "has a library that Wine opens"])),
    },
    foreignPackages: has32Bits && catalogue.manager === "apt" ? { "wine32:i386": "runs those of 32 bits" } : {},
    preparations: PREPARATIONS,
    needsOwnFolder,
    isConsole: program.isConsole,
    notes: program.isInstaller ? [installerNote] : [],
  };
}
