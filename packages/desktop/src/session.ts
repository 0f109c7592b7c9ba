import { rmSync } from "node:fs";
import type { DesktopFlavour, DesktopService } from "./context.ts";
import { reportGraphicsAccess } from "./display/gpu.ts";
import { prepareSocketFolder, xvnc } from "./display/x-server.ts";
import { installCjkFont, makeFontCacheFolder } from "./fonts.ts";
import { configureOpenbox, openbox } from "./windows/openbox.ts";

const dbus: DesktopService = ({ user }) => ({
  run: "/opt/base/bin/dbus-daemon",
  params: ["--config-file=/opt/base/etc/dbus/session.conf", "--nofork", "--nosyslog", "--print-address=1"],
  readyLine: /^unix:path=/,
  prepare: () => user.act(() => rmSync("/tmp/dbus.base", { force: true })),
});

const fastcompmgr: DesktopService = () => ({
  run: "/opt/base/bin/fastcompmgr",
  params: ["-c", "-o", "0.3", "-r", "12"],
  minRunningTime: 0,
  // It reports each window that went away while it was looking.
  noise: /^error \d+: /,
});

/** The X session: screen, windows, fonts and bus. */
export const sessionFlavour: DesktopFlavour = {
  bootSteps: {
    "10-fontconfig-cache-dir.sh": makeFontCacheFolder,
    "10-openbox.sh": configureOpenbox,
    "10-x11-unix.sh": prepareSocketFolder,
    "15-check-gpu.sh": reportGraphicsAccess,
    "15-cjk-font.sh": installCjkFont,
  },
  services: { xvnc, openbox, dbus, fastcompmgr },
};
