import { existsSync, lstatSync, mkdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { ExplainedError, NOT_STARTED } from "@baseimage-gui/errors";
import { isMounted, readRegularFile, readTextFile, writeFileAtomically } from "@baseimage-gui/files";
import { startingScale } from "@baseimage-gui/settings";
import { makeUserFolder, shellQuote, textOf, tryTo } from "@baseimage-gui/supervisor";
import type { DesktopContext, DesktopService } from "../context.ts";
import { displaySocket } from "../display/display-number.ts";
import { findWindowManager } from "../display/x-connection.ts";
import { scaleFonts, themeFiles } from "../page/frames.ts";
import { parseSelection, type Selection, toAttributes } from "./main-window.ts";
import { fillTemplate, maximisesMainWindows, withLauncher } from "./template.ts";

const SELECTION_FILES = ["/etc/openbox/main-window-selection.xml", "/etc/jwm/main-window-selection.jwmrc"];
const TEMPLATE = "/opt/base/etc/openbox/rc.xml.template";
/** Gives what Openbox starts the application's values of these variables, in place of Openbox's own. */
const LAUNCHER = "/opt/base/libexec/from-openbox";
const OWN_VARIABLES = "XDG_CACHE_HOME XDG_DATA_DIRS LD_PRELOAD LD_LIBRARY_PATH";
const USUAL_FOLDER = "/var/run/openbox";
/** Where /run is closed to us, as under --user, or is mounted and has someone else's folder of that name. */
const SPARE_FOLDER = "/tmp/run/openbox";
const READY_FILE = "openbox.ready";
const READY = "openbox is ready";

const runFolder = (): string => (existsSync(SPARE_FOLDER) ? SPARE_FOLDER : USUAL_FOLDER);

export const openboxPaths = ({ environment }: DesktopContext): { configurationFile: string; themeFolder: string } => ({
  configurationFile: `${runFolder()}/rc.xml`,
  themeFolder: `${environment.XDG_DATA_HOME || "/config/xdg/data"}/themes/OpenboxTheme/openbox-3`,
});

let hasOneMainWindow = false;

/** For the web server, which looks after them. An init script may have changed the configuration since it was made. */
export function mainWindowsMode(): "one" | "all" | "none" {
  if (!maximisesMainWindows(textOf(`${runFolder()}/rc.xml`))) return "none";
  return hasOneMainWindow ? "one" : "all";
}

/** The first file that selects something. One that does not is reported, and displaces nothing. */
function readSelection({ log }: DesktopContext): Selection {
  for (const path of SELECTION_FILES) {
    try {
      const selection = parseSelection(readTextFile(path, "It is ignored.", 64 * 1024) ?? "", path);
      selection.warnings.forEach(log.warn);
      if (!selection.isDefault) return selection;
    } catch (error) {
      if (!(error instanceof ExplainedError)) throw error;
      log.warn(error.explanation);
    }
  }
  return parseSelection("", "");
}

/** A menu with commands is copied, so that those get the application's variables too. */
function withMenuCopies(configuration: string): string {
  let count = 0;
  return configuration.replace(/(?<=<file>)\s*(\/[^<]*?)\s*(?=<\/file>)/g, (whole, path: string) => {
    const menu = textOf(path);
    if (withLauncher(menu, LAUNCHER) === menu) return whole;
    const copy = `${runFolder()}/menu-${++count}.xml`;
    writeFileAtomically(copy, withLauncher(menu, LAUNCHER));
    return copy;
  });
}

function installTheme(context: DesktopContext): void {
  const { settings, user } = context;
  const source = `/opt/base/share/themes/${settings.DARK_MODE ? "Dark" : "Light"}/openbox-3/themerc`;
  const folder = openboxPaths(context).themeFolder;
  const files = themeFiles(readFileSync(source, "utf8"), startingScale(settings.DISPLAY_SCALE));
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

const canEnter = (folder: string, { user }: DesktopContext): boolean => {
  try {
    return (statSync(folder).mode & 0o111) === 0o111 || user.act(() => statSync(`${folder}/.`)).isDirectory();
  } catch {
    return false;
  }
};

function makeRunFolder(context: DesktopContext): void {
  const stats = lstatSync(USUAL_FOLDER, { throwIfNoEntry: false });
  const isOurs = !stats || (stats.isDirectory() && existsSync(`${USUAL_FOLDER}/${READY_FILE}`));
  const isForeign = !isOurs && (isMounted("/run") || isMounted(USUAL_FOLDER));
  const isOutOfReach = isMounted("/run") && !canEnter("/run", context);
  try {
    makeUserFolder(isForeign || isOutOfReach ? SPARE_FOLDER : USUAL_FOLDER, 0o755, context.user);
  } catch {
    makeUserFolder(SPARE_FOLDER, 0o755, context.user);
  }
}

export function configureOpenbox(context: DesktopContext): void {
  makeRunFolder(context);
  const template = readTextFile(TEMPLATE, NOT_STARTED);
  if (template === undefined) {
    const fix = "Edit or replace that file, but do not delete it.";
    throw new ExplainedError({ what: `${TEMPLATE} is missing.`, consequence: NOT_STARTED, fix });
  }
  const { criteria, isDefault } = readSelection(context);
  const scale = startingScale(context.settings.DISPLAY_SCALE);
  const { text, isFilled } = fillTemplate(scaleFonts(template, scale), toAttributes(criteria));
  hasOneMainWindow = isDefault && isFilled;
  context.user.act(() => writeFileAtomically(`${runFolder()}/rc.xml`, withMenuCopies(withLauncher(text, LAUNCHER))));
  // If /config is closed, a later step says so.
  tryTo(context, () => installTheme(context));
}

export const openbox: DesktopService = (context) => {
  const folder = runFolder();
  const readyFile = `${folder}/${READY_FILE}`;
  const restore = OWN_VARIABLES.split(" ").map((name) => {
    const value = context.environment[name];
    return value === undefined ? `unset ${name}` : `export ${name}=${shellQuote(value)}`;
  });
  return {
    run: "/opt/base/bin/openbox",
    params: ["--sm-disable", "--config-file", `${folder}/rc.xml`, "--startup", `/bin/sh -c "echo ${READY}"`],
    // Its log and its font cache are of no use to the application.
    environmentExtra: {
      XDG_CACHE_HOME: folder,
      XDG_DATA_DIRS: "/opt/base/share",
      BASEIMAGE_RESTORE: restore.join("; "),
    },
    probe: (signal) => findWindowManager(displaySocket(context.environment), signal),
    readyLine: new RegExp(`^${READY}$`),
    // That is for Openbox's own keys. Applications open theirs.
    routineLines: /^Obt-Message: Failed to open an Input Method$/,
    prepare: () => context.user.remove(readyFile),
    onReady: () => tryTo(context, () => context.user.act(() => writeFileSync(readyFile, ""))),
  };
};
