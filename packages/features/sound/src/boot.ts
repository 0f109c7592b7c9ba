import { existsSync, rmSync, writeFileSync } from "node:fs";
import { access } from "node:fs/promises";
import {
  bootFeature,
  type DesktopContext,
  type DesktopService,
  formerService,
  removePipesAmong,
  when,
} from "@baseimage-gui/desktop";
import { feature, type Values } from "./settings.ts";

const PULSE_SOCKET = "/tmp/pulseaudio.sock";
const PULSE_COOKIE = "/tmp/pulseaudio.cookie";
const PULSE_CONFIGURATION = "/opt/base/etc/pulse";
const PULSE_FOLDER = "/tmp/.pulseaudio";
/** ALSA's own file reads /etc/asound.conf and ~/.asoundrc afterwards, so those still win. */
const ALSA_CONFIGURATION = `/usr/share/alsa/alsa.conf:${PULSE_CONFIGURATION}/alsa.conf`;
const COOKIE_BYTES = 256;

function makePulseCookie({ settings, user }: DesktopContext<Values>): void {
  if (!settings.WEB_AUDIO) return;
  const cookie = crypto.getRandomValues(new Uint8Array(COOKIE_BYTES));
  user.act(() => {
    rmSync(PULSE_COOKIE, { force: true });
    writeFileSync(PULSE_COOKIE, cookie, { mode: 0o400, flag: "wx" });
  });
}

const pulseaudio: DesktopService<Values> = ({ settings }) => ({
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

/** The web server does its work. It remains as a group, for services that depend on it. */
const audiorecorder: DesktopService<Values> = (context) => ({
  ...formerService("audiorecorder", "WEB_AUDIO")(context),
  disabled: !context.settings.WEB_AUDIO,
});

/** PulseAudio would wait for ever on one of these. */
function removeNamedPipes(context: DesktopContext<Values>): void {
  const { HOME: home, XDG_CONFIG_HOME: configuration } = context.environment;
  removePipesAmong(context, [`${home}/.pulse-cookie`], [`${configuration}/pulse`, `${home}/.config/pulse`]);
}

/** Without the plug-in, ALSA's programs keep the host's sound card, if they were given one. */
function hasAlsaPlugIn({ INSTALL_PACKAGES = "" }: Record<string, string | undefined>): boolean {
  const isInstalled = ["/etc/alsa/conf.d", "/usr/share/alsa/alsa.conf.d"].some((folder) =>
    existsSync(`${folder}/50-pulseaudio.conf`),
  );
  return isInstalled || /\b(libasound2-plugins|alsa-plugins-pulse)\b/.test(INSTALL_PACKAGES);
}

export const sound = bootFeature({
  ...feature,
  variables: {
    PULSE_SERVER: when("WEB_AUDIO", `unix:${PULSE_SOCKET}`),
    PULSE_COOKIE: when("WEB_AUDIO", PULSE_COOKIE),
    PULSE_CONFIG_PATH: when("WEB_AUDIO", PULSE_CONFIGURATION),
    ALSA_CONFIG_PATH: (environment) =>
      hasAlsaPlugIn(environment) ? when("WEB_AUDIO", ALSA_CONFIGURATION)(environment) : undefined,
  },
  bootSteps: { "10-pulse.sh": makePulseCookie },
  lastSteps: [removeNamedPipes],
  services: { pulseaudio, audiorecorder },
  isFlagInFile: true,
});
