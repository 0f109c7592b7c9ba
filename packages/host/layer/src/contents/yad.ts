import type { Contents } from "./contents.ts";

const LOADERS = "LIB/gdk-pixbuf-2.0/2.10.0/loaders";
/** PNG and JPEG are built in. rootfs/gui/opt/base/etc/yad/loaders.cache describes these. */
const PICTURE_LOADERS = ["-bmp", "-gif", "-ico", "-xpm", "_svg"];

const SHARED_FILES = [
  // These two come from images/layer/compile-data.sh.
  "glib-2.0/schemas/gschemas.compiled",
  "mime/mime.cache",
  ...["index.theme", "16x16", "scalable", "symbolic"].map((name) => `icons/Adwaita/${name}`),
  "icons/hicolor/index.theme",
  "icons/hicolor/16x16/apps/yad.png",
  "icons/hicolor/48x48/apps/yad.png",
];

/** Scripts ask for GTK 2's names, which Adwaita has dropped. Tango has most, and pictures that fit the rest. */
const OLD_ICONS = {
  "16x16/actions": "16x16/actions",
  "16x16/apps/gtk-close.png": "16x16/emblems/emblem-unreadable.png",
  "16x16/apps/gtk-edit.png": "16x16/apps/accessories-text-editor.png",
  "16x16/apps/gtk-execute.png": "16x16/categories/applications-system.png",
  "16x16/apps/gtk-go-back.png": "16x16/actions/go-previous.png",
  "16x16/apps/gtk-go-forward.png": "16x16/actions/go-next.png",
  "16x16/apps/gtk-help.png": "16x16/apps/help-browser.png",
  "16x16/apps/gtk-preferences.png": "16x16/categories/gtk-preferences.png",
  "16x16/apps/gtk-quit.png": "16x16/actions/system-log-out.png",
  ...Object.fromEntries(
    [
      ["status/dialog-error", "dialog-error gtk-dialog-error error"],
      ["status/dialog-warning", "dialog-warning gtk-dialog-warning"],
      ["status/dialog-information", "dialog-information gtk-dialog-info info"],
      ["apps/help-browser", "dialog-question gtk-dialog-question"],
    ].flatMap(([source, names = ""]) =>
      names.split(" ").map((name) => [`scalable/status/${name}.svg`, `scalable/${source}.svg`]),
    ),
  ),
};

/** yad, with what GTK needs on a system that has none of it. Its command is in rootfs/gui. */
export const yad: Contents = {
  programs: [{ name: "yad", source: "/usr/bin/yad" }],
  modules: Object.fromEntries(
    PICTURE_LOADERS.map((name) => [`lib/pixbuf/${name.slice(1)}.so`, `${LOADERS}/libpixbufloader${name}.so`]),
  ),
  data: Object.fromEntries([
    ...SHARED_FILES.map((path) => [`share/yad/${path}`, `/usr/share/${path}`]),
    ...Object.entries(OLD_ICONS).map(([path, source]) => [
      `share/yad/icons/hicolor/${path}`,
      `/usr/share/icons/Tango/${source}`,
    ]),
  ]),
};
