import { readFileSync } from "node:fs";
import { writeFileAtomically } from "@baseimage-gui/files";
import { PAGE_FOLDER, WEB_DATA_FILE, type WebData } from "@baseimage-gui/protocol";
import { type Feature, flagsOf, startingScale } from "@baseimage-gui/settings";
import type { DesktopContext } from "../context.ts";

/** Later scripts may read the file or change it. The web server serves what it then holds. */
export function writeWebData({ settings, user }: DesktopContext, features: Feature[]): void {
  const data: WebData = {
    webUniqueVersion: readFileSync(`${PAGE_FOLDER}/version.txt`, "utf8"),
    applicationName: settings.APP_NAME,
    applicationVersion: settings.APP_VERSION || undefined,
    dockerImageVersion: settings.DOCKER_IMAGE_VERSION || undefined,
    applicationWindowWidth: settings.DISPLAY_WIDTH,
    applicationWindowHeight: settings.DISPLAY_HEIGHT,
    displayScale: startingScale(settings.DISPLAY_SCALE),
    darkMode: settings.DARK_MODE,
    panel: settings.WEB_PANEL,
    webAuthSupport: settings.WEB_AUTHENTICATION,
    hostClipboardSync: settings.WEB_HOST_CLIPBOARD_SYNC,
    ...flagsOf(features, settings),
  };
  user.act(() => writeFileAtomically(WEB_DATA_FILE, `${JSON.stringify(data, null, 2)}\n`, { mode: 0o444 }));
}
