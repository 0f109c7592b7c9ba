// The X libraries, fontconfig, Openbox and D-Bus look for files in the application's home, and would wait for ever
// if one of those were a named pipe.
import { readdirSync, rmSync, statSync } from "node:fs";
import { quote } from "@baseimage-gui/errors";
import { tryTo } from "@baseimage-gui/supervisor";
import type { DesktopContext } from "./context.ts";

const THEME = "OpenboxTheme/openbox-3";
const IN_HOME = [".Xauthority", ".Xdefaults", ".XCompose", ".drirc", ".fonts.conf", ".icons/default/index.theme"];

function isPipe(path: string): boolean {
  try {
    return statSync(path, { throwIfNoEntry: false })?.isFIFO() === true;
  } catch {
    return false;
  }
}

function pathsIn(folder: string): string[] {
  try {
    return readdirSync(folder).map((name) => `${folder}/${name}`);
  } catch {
    return [];
  }
}

export function removeNamedPipes(context: DesktopContext): void {
  const { HOME: home, XDG_DATA_HOME: data, XDG_CONFIG_HOME: configuration } = context.environment;
  const themes = [`${home}/.themes/${THEME}`, `${data}/themes/${THEME}`];
  const folders = [...themes, `${data}/dbus-1/services`];
  folders.push(`${home}/.fonts.conf.d`, `${configuration}/fontconfig`, `${configuration}/fontconfig/conf.d`);
  removePipesAmong(
    context,
    IN_HOME.map((name) => `${home}/${name}`),
    folders,
  );
}

export function removePipesAmong(context: DesktopContext, files: string[], folders: string[]): void {
  for (const path of [...files, ...folders.flatMap(pathsIn)].filter(isPipe)) {
    tryTo(context, () => context.user.provide(path, () => rmSync(path)));
    const isGone = !isPipe(path);
    context.log.warn({
      what: `${quote(path)} is a named pipe, where a file is expected.`,
      consequence: isGone ? "It held no data, and has been removed." : "The desktop may hang when it reads that.",
      fix: isGone ? "Make your pipes elsewhere." : "Remove it.",
    });
  }
}
