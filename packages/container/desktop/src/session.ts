import { access } from "node:fs/promises";
import type { DesktopFlavour, DesktopService } from "./context.ts";
import { fitDarkMode } from "./dark-mode.ts";
import { fastcompmgr } from "./display/compositor.ts";
import { reportGraphicsAccess } from "./display/gpu.ts";
import { keepKeysOutOfLog } from "./display/key-logging.ts";
import { prepareSocketFolder, xvnc } from "./display/x-server.ts";
import { installCjkFont, makeFontCacheFolder } from "./fonts.ts";
import { removeNamedPipes } from "./named-pipes.ts";
import { listMountsAsPlaces } from "./places/index.ts";
import { sessionOptions } from "./switched-on.ts";
import { configureOpenbox, openbox } from "./windows/openbox.ts";
import { requireWritableTmp } from "./writable-tmp.ts";
import { makeXdgFolders } from "./xdg-folders.ts";

const dbus: DesktopService = ({ user }) => ({
  run: "/opt/base/bin/dbus-daemon",
  params: ["--config-file=/opt/base/etc/dbus/session.conf", "--nofork", "--nosyslog", "--print-address=1"],
  readyLine: /^unix:path=/,
  probe: () => access("/tmp/dbus.base"),
  prepare: () => user.remove("/tmp/dbus.base"),
});

/** The X session: screen, windows, fonts and bus. */
export const sessionFlavour: DesktopFlavour = {
  firstSteps: [requireWritableTmp],
  bootSteps: {
    "10-fontconfig-cache-dir.sh": makeFontCacheFolder,
    "10-openbox.sh": configureOpenbox,
    "10-x11-unix.sh": prepareSocketFolder,
    "15-check-gpu.sh": reportGraphicsAccess,
    "15-cjk-font.sh": installCjkFont,
  },
  lastSteps: [fitDarkMode, removeNamedPipes, makeXdgFolders, listMountsAsPlaces],
  amendments: [keepKeysOutOfLog],
  services: { xvnc, openbox, dbus, fastcompmgr },
  switchedOn: sessionOptions,
  hasLauncher: true,
};
