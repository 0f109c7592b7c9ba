/**
 * Variables that the layer's libraries read in lower case. So the application's values do not reach them, and ours
 * mean nothing to a command that yad or Openbox starts.
 */
export const PRIVATE_VARIABLES: Record<string, string[]> = {
  "libc.so.6": ["LC_ALL", "LOCPATH", "GCONV_PATH"],
  "libX11.so.6": ["XLOCALEDIR"],
  "libfontconfig.so.1": ["FONTCONFIG_FILE"],
  "libglib-2.0.so.0": ["XDG_DATA_DIRS"],
  "libgio-2.0.so.0": [
    "XDG_DATA_DIRS",
    "GIO_MODULE_DIR",
    "GIO_EXTRA_MODULES",
    "GSETTINGS_BACKEND",
    "GSETTINGS_SCHEMA_DIR",
  ],
  "libgdk_pixbuf-2.0.so.0": ["GDK_PIXBUF_MODULE_FILE"],
  "libgdk-3.so.0": ["GDK_BACKEND", "GDK_GL"],
  "libgtk-3.so.0": [
    "GTK_MODULES",
    "GTK3_MODULES",
    "GTK_PATH",
    "GTK_EXE_PREFIX",
    "GTK_IM_MODULE",
    "GTK_IM_MODULE_FILE",
    "GTK_THEME",
  ],
  "libatk-bridge-2.0.so.0": ["NO_AT_BRIDGE"],
};
