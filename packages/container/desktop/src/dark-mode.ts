// DARK_MODE, told to each toolkit in its own way.
import { existsSync } from "node:fs";
import type { BuiltInVariable } from "@baseimage-gui/supervisor";
import type { DesktopContext } from "./context.ts";
import { when } from "./variables.ts";

const GTK_THEME = "Adwaita:dark";
const QT_STYLE = "Adwaita-Dark";
/** GTK's settings.ini and the kdeglobals that Qt reads. */
const CONFIGURATION = "/opt/base/share/themes/Dark/xdg";
const LIBRARY_FOLDERS = ["/usr/lib", "/usr/lib64", "/usr/lib/x86_64-linux-gnu", "/usr/lib/aarch64-linux-gnu"];
const PORTAL = "/usr/share/dbus-1/services/org.freedesktop.portal.Desktop.service";

export const darkVariables: Record<string, BuiltInVariable> = {
  GTK_THEME: when("DARK_MODE", GTK_THEME),
  GTK2_RC_FILES: when("DARK_MODE", "/opt/base/share/themes/Dark/gtk-2.0/gtkrc"),
  // libadwaita asks the portal, unless the image has the real one, which knows nothing of DARK_MODE.
  ADW_DEBUG_COLOR_SCHEME: when("DARK_MODE", "prefer-dark"),
  QT_STYLE_OVERRIDE: when("DARK_MODE", QT_STYLE),
  // That style is a package of its own. Qt's built-in KDE theme needs none, but works only with a version.
  QT_QPA_PLATFORMTHEME: when("DARK_MODE", "kde"),
  KDE_SESSION_VERSION: when("DARK_MODE", "5"),
  XDG_CONFIG_DIRS: when("DARK_MODE", `${CONFIGURATION}:/etc/xdg`),
};

export const wantsDarkPortal = ({ settings }: DesktopContext): boolean => settings.DARK_MODE && !existsSync(PORTAL);

const hasLibrary = (...names: string[]): boolean =>
  names.some((name) => LIBRARY_FOLDERS.some((folder) => existsSync(`${folder}/${name}`)));

/** Keeps from the services what would harm this image's toolkits. It runs when all packages have been installed. */
export function fitDarkMode({ settings, environment }: DesktopContext): void {
  if (!settings.DARK_MODE) return;
  // Given any theme, libadwaita leaves out its own style sheet.
  if (environment.GTK_THEME === GTK_THEME && hasLibrary("libadwaita-1.so.0")) delete environment.GTK_THEME;
  // Qt Quick takes the name for one of its own styles, and refuses to start.
  const hasQtQuick = hasLibrary("libQt6QuickControls2.so.6", "libQt5QuickControls2.so.5");
  if (environment.QT_STYLE_OVERRIDE === QT_STYLE && hasQtQuick) delete environment.QT_STYLE_OVERRIDE;
  const folders = (environment.XDG_CONFIG_DIRS || "/etc/xdg").split(":");
  if (!folders.includes(CONFIGURATION)) environment.XDG_CONFIG_DIRS = [CONFIGURATION, ...folders].join(":");
}
