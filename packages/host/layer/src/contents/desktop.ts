import type { Contents } from "./contents.ts";

const MIB = 1024 * 1024;
const xClient = { xlocaledir: "/opt/base/share/X11/locale", gconv_path: "/opt/base/lib/gconv" };

/**
 * Left to itself, malloc keeps freed blocks of up to 32 MiB, so each resize of a large screen would leave copies behind.
 * A picture of 1920×1080 stays below the first bound, and so is not mapped anew for each frame.
 */
const RETURN_LARGE_BLOCKS = `glibc.malloc.mmap_threshold=${8 * MIB}:glibc.malloc.trim_threshold=${16 * MIB}`;

export const desktop: Contents = {
  programs: [
    {
      name: "Xvnc",
      source: "/usr/bin/Xtigervnc",
      command: "bin",
      environment: {
        PATH: "/opt/base/libexec",
        LIBGL_DRIVERS_PATH: "/opt/base/lib/dri",
        GLIBC_TUNABLES: RETURN_LARGE_BLOCKS,
      },
    },
    { name: "vncpasswd", source: "/usr/bin/tigervncpasswd", command: "bin" },
    { name: "xkbcomp", source: "/usr/bin/xkbcomp", command: "bin" },
    {
      name: "openbox",
      source: "/usr/bin/openbox",
      command: "bin",
      environment: {
        ...xClient,
        lc_all: "C.UTF-8",
        locpath: "/opt/base/lib/locale",
        fontconfig_file: "/opt/base/etc/fonts.conf",
      },
    },
    { name: "obxprop", source: "/usr/bin/obxprop", command: "bin", environment: xClient },
    { name: "xrdb", source: "/usr/bin/xrdb", command: "bin", environment: xClient },
    { name: "picom", source: "/usr/bin/picom", command: "bin", environment: xClient },
    { name: "xcompmgr", source: "/usr/bin/xcompmgr", command: "bin", environment: xClient },
    { name: "hsetroot", source: "/usr/bin/hsetroot", command: "bin", environment: xClient },
    { name: "dbus-daemon", source: "/usr/bin/dbus-daemon", command: "bin" },
    { name: "htpasswd", source: "/usr/bin/htpasswd", command: "bin" },
  ],
  modules: {
    // Mesa's stub driver gives the X server its GLX visuals. Rendering is done by the application's own Mesa.
    "lib/dri/swrast_dri.so": "LIB/dri/libdril_dri.so",
    // A window's class, and often its title, are Latin-1. Without this, Openbox sees them as empty.
    "lib/gconv/ISO8859-1.so": "LIB/gconv/ISO8859-1.so",
  },
  data: {
    "lib/gconv/gconv-modules": "LIB/gconv/gconv-modules",
    // What xterm and its like ask for in a UTF-8 locale. The X server's own font has only Latin-1.
    "share/X11/fonts/6x13.pcf.gz": "/usr/share/fonts/X11/misc/6x13.pcf.gz",
    "share/X11/fonts/6x13B.pcf.gz": "/usr/share/fonts/X11/misc/6x13B.pcf.gz",
    "share/X11/xkb": "/usr/share/X11/xkb",
    "share/X11/locale/C": "/usr/share/X11/locale/C",
    "share/X11/locale/en_US.UTF-8/XLC_LOCALE": "/usr/share/X11/locale/en_US.UTF-8/XLC_LOCALE",
    "share/X11/locale/locale.alias": "/usr/share/X11/locale/locale.alias",
    "share/X11/locale/locale.dir": "/usr/share/X11/locale/locale.dir",
    "share/fonts/DejaVuSans.ttf": "/usr/share/fonts/truetype/dejavu/DejaVuSans.ttf",
  },
};
