import { rmSync, writeFileSync } from "node:fs";
import { access } from "node:fs/promises";
import type { DesktopContext, DesktopService } from "../context.ts";

export const PULSE_SOCKET = "/tmp/pulseaudio.sock";
export const PULSE_COOKIE = "/tmp/pulseaudio.cookie";
export const PULSE_CONFIGURATION = "/opt/base/etc/pulse";
const PULSE_FOLDER = "/tmp/.pulseaudio";
const COOKIE_BYTES = 256;

export function makePulseCookie({ settings, user }: DesktopContext): void {
  if (!settings.WEB_AUDIO) return;
  const cookie = crypto.getRandomValues(new Uint8Array(COOKIE_BYTES));
  user.act(() => {
    rmSync(PULSE_COOKIE, { force: true });
    writeFileSync(PULSE_COOKIE, cookie, { mode: 0o400, flag: "wx" });
  });
}

export const pulseaudio: DesktopService = ({ settings }) => ({
  disabled: !settings.WEB_AUDIO,
  run: "/opt/base/bin/pulseaudio",
  params: ["--log-target=stderr", `--log-level=${settings.CONTAINER_DEBUG ? "debug" : "info"}`],
  environmentExtra: {
    PULSE_CONFIG_PATH: PULSE_CONFIGURATION,
    // Nothing of it is worth keeping in /config.
    PULSE_RUNTIME_PATH: PULSE_FOLDER,
    PULSE_STATE_PATH: PULSE_FOLDER,
    // Its generated code needs a place that is both writable and executable.
    PULSE_NO_SIMD: "1",
  },
  probe: () => access(PULSE_SOCKET),
  readyLine: /Daemon startup complete/,
  // It says that it is ready only at the level "info". A warning about root is for desktops, not containers.
  noise: /^I: |not intended to be run as root/,
});
