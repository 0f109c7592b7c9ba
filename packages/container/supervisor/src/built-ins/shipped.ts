// Tells the image's own variable files and services from a packager's, which alone are worth lines in the log.
import { readlinkSync } from "node:fs";
import { listFolder } from "@baseimage-gui/files";
import { isUntouchedRun } from "./service-stand-ins.ts";
import { FOLDER_MARK, isAsLaid, isSingledOut, laidIn, standingOf, textOf } from "./stand-in.ts";

/** The files in rootfs/, with their values. */
const VARIABLES = new Map([
  ["APP_NAME", "DockerApp"],
  ["DBUS_SESSION_BUS_ADDRESS", "unix:path=/tmp/dbus.base"],
  ["GSK_RENDERER", "cairo"],
  ["GTK_A11Y", "none"],
  ["HOME", "/config"],
  ["NO_AT_BRIDGE", "1"],
  ["TAKE_CONFIG_OWNERSHIP", "1"],
  ["XDG_CACHE_HOME", "/config/xdg/cache"],
  ["XDG_CONFIG_HOME", "/config/xdg/config"],
  ["XDG_DATA_HOME", "/config/xdg/data"],
  ["XDG_RUNTIME_DIR", "/tmp/run/user/app"],
  ["XDG_SESSION_TYPE", "x11"],
  ["XDG_STATE_HOME", "/config/xdg/state"],
]);
const SERVICE_FILES = new Map([
  ["respawn", ""],
  ["sync", ""],
  ["interval", "daily"],
]);
/** They are folders with nothing but dependencies, and so no flavour names them. */
export const SHIPPED_GROUPS = ["default", "gui", "xcompmgr"];

export function isShippedVariable(name: string, value: string | undefined): boolean {
  if (value === undefined) return false;
  // The image's build writes this one.
  return name === "DOCKER_IMAGE_PLATFORM" ? /^linux\/\w+$/.test(value) : VARIABLES.get(name) === value;
}

/** For a built-in service. One that has only gained a dependency still runs as it did. */
export function isAsShipped(folder: string): boolean {
  const laid = laidIn(folder);
  const isUntouched = (path: string): boolean =>
    isAsLaid(path) ||
    ((path.endsWith("/run") ? isUntouchedRun(folder) : standingOf(path).is === "untouched") && !isSingledOut(path));
  return (
    laid.every(isUntouched) &&
    listFolder(folder).every((entry) => {
      const [name, path] = [entry.name, `${folder}/${entry.name}`];
      if (name === FOLDER_MARK || name.endsWith(".dep") || laid.includes(path)) return true;
      if (entry.isSymbolicLink()) return readlinkSync(path).endsWith(`/defaults/service/${name}`);
      return SERVICE_FILES.has(name) && SERVICE_FILES.get(name) === textOf(path).trim();
    })
  );
}
