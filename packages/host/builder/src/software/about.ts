// The name, the version and the icon of unpacked software.
import { posix } from "node:path";
import type { About } from "../programs/program.ts";
import { capitalised } from "../survey/application.ts";
import { likeness } from "../survey/choice.ts";
import { VERSION_FILE } from "../survey/contents.ts";
import { readGroup } from "../survey/desktop-entry.ts";
import { findIcon } from "../survey/icon.ts";
import { parseFileName } from "./file-name.ts";
import type { Launcher } from "./launcher.ts";
import type { Tree } from "./tree.ts";

const VERSION = /^v?(\d[\w.+~:-]{0,60})(\s|$)/;
const USUAL_ICONS = ["icon", "logo", "appicon", "app", "product_logo_256", "default128"];

function versionsInFiles({ contents }: Tree): (string | undefined)[] {
  const paths = [...contents.files.keys()].sort((a, b) => a.length - b.length);
  const texts = (pattern: RegExp): string[] =>
    paths.filter((path) => pattern.test(path)).map((path) => contents.text(path) ?? "");
  return [
    ...texts(/\.(metainfo|appdata)\.xml$/).map((text) => /<release\s[^>]*\bversion=["']([^"']+)/.exec(text)?.[1]),
    ...texts(VERSION_FILE).map((text) => /(?:"version"\s*:\s*"|^Version=)([^"\s]+)/m.exec(text)?.[1] ?? text.trim()),
  ];
}

/** Of a script, the jar or the Windows program that it probably starts. */
function innerAbout({ contents, titles }: Tree, { path, file }: Launcher): About {
  const { program } = file;
  if (program.format === "jar" || program.format === "windows") return program;
  const stems = [path, ...titles].map((name) => parseFileName(name).stem);
  const isOwn = (jar: string): boolean => stems.some((stem) => likeness(parseFileName(jar).stem, stem) === 2);
  return contents.programs("jar").find((jar) => isOwn(jar.path))?.program ?? {};
}

export function aboutOf(
  tree: Tree,
  launcher: Launcher,
): { name: string; version?: string; icon?: string | Uint8Array } {
  const { root, contents, titles } = tree;
  const { entry, path } = launcher;
  const inner = innerAbout(tree, launcher);
  const named = [...titles, path].map(parseFileName);
  const keys = readGroup(contents.text(entry?.file ?? "/") ?? "", "Desktop Entry");
  const versions = [
    keys.get("X-AppImage-Version"),
    inner.version,
    ...named.map(({ version }) => version),
    ...versionsInFiles(tree),
  ];

  const stems = named.map(({ stem }) => stem);
  const icons = (names: (string | undefined)[]): string | undefined =>
    names.map((name) => (name ? findIcon(contents, name)?.path : undefined)).find(Boolean);
  const ownNames = stems.flatMap((stem) => [stem, stem.toLowerCase()]);
  const dirIcon = contents.resolve(posix.join(root, ".DirIcon"))?.path;
  const stem = stems.find((each) => !/^(download|app|usr|opt|bin|release|latest|linux)$/i.test(each)) ?? stems[0] ?? "";
  return {
    name: entry?.name ?? inner.name ?? capitalised(stem.replaceAll("_", " ")),
    version: versions.map((each) => VERSION.exec(each ?? "")?.[1]).find(Boolean),
    icon: icons([entry?.icon]) ?? dirIcon ?? icons(ownNames) ?? inner.icon ?? icons(USUAL_ICONS),
  };
}
