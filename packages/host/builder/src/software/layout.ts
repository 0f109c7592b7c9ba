// Helps software that was built to lie in /usr to find its files in a folder of its own.
import { posix } from "node:path";
import type { Passage } from "../scaffold/application.ts";
import { shellWord } from "../shell-word.ts";
import { likeness } from "../survey/choice.ts";
import { parseFileName } from "./file-name.ts";
import type { Launcher } from "./launcher.ts";
import type { Runtime } from "./runtimes/runtime.ts";
import type { Tree } from "./tree.ts";

const OWN_FOLDER = /^(share(?:\/games)?|libexec|lib(?:\/[^/]+-linux-[^/]+)?)\/([\w.+-]+)(?=\/)/;

/** `ownLibraryFolders` has the folders of its own libraries that the program would not find. */
export function layoutOf(
  tree: Tree,
  launcher: Launcher,
  ownLibraryFolders: string[],
): Required<Pick<Runtime, "preparations" | "buildSteps">> {
  const { root, contents, titles } = tree;
  const paths = [...contents.files.keys()];
  const prefix = [root, `${root}/usr/local`, `${root}/usr`].findLast((each) =>
    paths.some((path) => /^(bin|games)\//.test(posix.relative(each, path))),
  );
  const inPrefix = prefix
    ? paths.filter((path) => path.startsWith(`${prefix}/`)).map((path) => path.slice(prefix.length + 1))
    : [];
  const holds = (start: string): boolean => inPrefix.some((path) => path.startsWith(start));
  const names = [...titles, launcher.path, launcher.entry?.id ?? ""].map((name) => parseFileName(name).stem);
  const folders = inPrefix.flatMap((path) => {
    const [folder, , name = ""] = OWN_FOLDER.exec(path) ?? [];
    return folder && names.some((each) => each && likeness(name, each) > 0) ? [folder] : [];
  });
  const { program } = launcher.file;
  const setsLibraryPath = program.format === "script" && program.text.includes("LD_LIBRARY_PATH");
  const isAppDir = launcher.path === `${root}/AppRun`;
  const passages = (all: (Passage | false | "" | undefined)[]): Passage[] =>
    all.filter((each) => typeof each === "object");

  return {
    preparations: passages([
      isAppDir && { why: "An AppImage finds its files by this.", text: `export APPDIR=${root}` },
      !setsLibraryPath &&
        ownLibraryFolders.length > 0 && {
          why: "It brings libraries of its own.",
          text: `export LD_LIBRARY_PATH=${shellWord(ownLibraryFolders.join(":"))}"\${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}"`,
        },
      holds("share/") && {
        why: "Its toolkit looks for icons and settings in these folders, and it may start its other programs.",
        text: `export XDG_DATA_DIRS="${prefix}/share:\${XDG_DATA_DIRS:-/usr/local/share:/usr/share}" PATH="$PATH:${prefix}/bin"`,
      },
      paths.some((path) => path.startsWith(`${root}/etc/X11/app-defaults/`)) && {
        why: "X's toolkit has its layout in this folder.",
        text: `export XFILESEARCHPATH=${root}/etc/X11/%T/%N%C:${root}/etc/X11/%T/%N:%D`,
      },
    ]),
    buildSteps: passages([
      folders.length > 0 && {
        why: "If it was built to lie in /usr, it looks for its files there.",
        text: `RUN for each in ${[...new Set(folders)].join(" ")}; do \\
      [ -e "/usr/$each" ] || { mkdir -p "$(dirname "/usr/$each")" && ln -s "${prefix}/$each" "/usr/$each"; } || exit; \\
    done`,
      },
      holds("share/locale/") && {
        why: "If it was built to lie in /usr, it looks for its translations there.",
        text: `RUN cp -Rsf ${prefix}/share/locale /usr/share/`,
      },
      inPrefix.some((path) => path.endsWith(".gschema.xml")) &&
        !holds("share/glib-2.0/schemas/gschemas.compiled") && {
          why: "GLib reads its settings' descriptions only in compiled form.",
          text: `RUN /usr/lib/*/glib-2.0/glib-compile-schemas ${prefix}/share/glib-2.0/schemas`,
        },
    ]),
  };
}
