import { COMPOSITING_OFF, COMPOSITING_ON } from "@baseimage-gui/protocol";
import { isUntouchedRun, standingOf } from "@baseimage-gui/supervisor";
import type { DesktopService } from "../context.ts";

const picom = { run: "/opt/base/bin/picom", params: ["--config=/opt/base/etc/picom.conf", "--no-frame-pacing"] };
const xcompmgr = { run: "/opt/base/bin/fastcompmgr", params: ["-c", "-o", "0.3", "-r", "12"] };
const FOLDER = "/etc/services.d/fastcompmgr";

let hasMemory = true;
let onChange = (): void => {};

/** For the web server's lines. It knows the windows, and so what compositing them would take. */
export function takeCompositingOrder(line: string): boolean {
  if (line !== COMPOSITING_ON && line !== COMPOSITING_OFF) return false;
  hasMemory = line === COMPOSITING_ON;
  onChange();
  return true;
}

export const fastcompmgr: DesktopService = () => ({
  // A packager's own files are written for the program of this service's name.
  ...(standingOf(`${FOLDER}/params`).is === "untouched" && isUntouchedRun(FOLDER) ? picom : xcompmgr),
  minRunningTime: 0,
  // xcompmgr reports each window that went away while it was looking, and picom the end of the X server.
  noise: /^error \d+: |X11 server connection broke/,
  manageSleep({ sleep, wake }) {
    onChange = () => (hasMemory ? wake() : sleep("would take over a third of the container's memory"));
    onChange();
  },
});
