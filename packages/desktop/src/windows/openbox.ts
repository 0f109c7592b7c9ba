import { existsSync, mkdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { ExplainedError } from "@baseimage-gui/errors";
import { readRegularFile, readTextFile, writeFileAtomically } from "@baseimage-gui/files";
import { makeUserFolder, tryTo } from "@baseimage-gui/supervisor";
import type { DesktopContext, DesktopService } from "../context.ts";
import { scaleFonts, themeFiles } from "../page/frames.ts";
import { parseSelection, toAttributes } from "./main-window.ts";

const SELECTION_FILES = ["/etc/openbox/main-window-selection.xml", "/etc/jwm/main-window-selection.jwmrc"];
const TEMPLATE = "/opt/base/etc/openbox/rc.xml.template";
const PLACEHOLDER = "@MAIN_WINDOW@";
const USUAL_FOLDER = "/var/run/openbox";
/** Where /run is closed to us, as under --user. */
const SPARE_FOLDER = "/tmp/run/openbox";
const READY = "openbox is ready";

const runFolder = (): string => (existsSync(SPARE_FOLDER) ? SPARE_FOLDER : USUAL_FOLDER);

/** The packager has said which windows are main ones, in a selection file or in a template of their own. */
export const hasWindowSelection = (): boolean =>
  SELECTION_FILES.some(existsSync) || !readFileSync(TEMPLATE, "utf8").includes(PLACEHOLDER);

function mainWindowAttributes({ log }: DesktopContext): string {
  const path = SELECTION_FILES.find(existsSync) ?? "";
  let text = "";
  try {
    text = readTextFile(path, "Every normal window counts as a main window.", 64 * 1024) ?? "";
  } catch (error) {
    if (!(error instanceof ExplainedError)) throw error;
    log.warn(error.explanation);
  }
  const { criteria, warnings } = parseSelection(text, path);
  warnings.forEach(log.warn);
  return toAttributes(criteria);
}

function installTheme({ settings, environment, user }: DesktopContext): void {
  const source = `/opt/base/share/themes/${settings.DARK_MODE ? "Dark" : "Light"}/openbox-3/themerc`;
  const folder = `${environment.XDG_DATA_HOME || "/config/xdg/data"}/themes/OpenboxTheme/openbox-3`;
  const files = themeFiles(readFileSync(source, "utf8"), settings.DISPLAY_SCALE);
  user.provide(folder, () => {
    mkdirSync(folder, { recursive: true });
    for (const [name, content] of Object.entries(files)) {
      const target = `${folder}/${name}`;
      const stats = statSync(target, { throwIfNoEntry: false });
      const isSameSize = stats?.isFile() && stats.size === content.length;
      if (!isSameSize || String(readRegularFile(target, content.length)) !== content)
        writeFileAtomically(target, content);
    }
  });
}

export function configureOpenbox(context: DesktopContext): void {
  try {
    makeUserFolder(USUAL_FOLDER, 0o755, context.user);
  } catch {
    makeUserFolder(SPARE_FOLDER, 0o755, context.user);
  }
  const template = scaleFonts(readFileSync(TEMPLATE, "utf8"), context.settings.DISPLAY_SCALE);
  const configuration = template.replace(PLACEHOLDER, () => mainWindowAttributes(context));
  context.user.act(() => writeFileAtomically(`${runFolder()}/rc.xml`, configuration));
  // If /config is closed, a later step says so.
  tryTo(context, () => installTheme(context));
}

export const openbox: DesktopService = (context) => {
  const folder = runFolder();
  const readyFile = `${folder}/openbox.ready`;
  return {
    run: "/opt/base/bin/openbox",
    params: ["--sm-disable", "--config-file", `${folder}/rc.xml`, "--startup", `/bin/sh -c "echo ${READY}"`],
    // Its log and its font cache are of no use to the application.
    environmentExtra: { XDG_CACHE_HOME: folder, XDG_DATA_DIRS: "/opt/base/share" },
    readyLine: new RegExp(`^${READY}$`),
    prepare: () => context.user.remove(readyFile),
    onReady: () => tryTo(context, () => context.user.act(() => writeFileSync(readyFile, ""))),
  };
};
