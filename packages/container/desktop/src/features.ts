import { findBrowser } from "@baseimage-gui/links/browsers";
import { guiSettings, readSettings } from "@baseimage-gui/settings";
import type { BuiltInVariable } from "@baseimage-gui/supervisor";
import { formerService } from "../access/former-services.ts";
import type { DesktopFlavour } from "../context.ts";
import { when } from "../variables.ts";
import { checkNotifications, checkTerminalShell } from "./checks.ts";
import { makePulseCookie, PULSE_CONFIGURATION, PULSE_COOKIE, PULSE_SOCKET, pulseaudio } from "./sound.ts";

export const featuresFlavour: DesktopFlavour = {
  bootSteps: {
    "10-pulse.sh": makePulseCookie,
    "10-web-notification.sh": checkNotifications,
    "20-web-terminal.sh": checkTerminalShell,
  },
  services: {
    pulseaudio,
    // The web server does the work of these two. They remain as groups, for services that depend on them.
    audiorecorder: (context) => ({
      ...formerService("audiorecorder", "WEB_AUDIO")(context),
      disabled: !context.settings.WEB_AUDIO,
    }),
    webservices: ({ settings, ...context }) => ({
      ...formerService("webservices", "the settings of its features")({ settings, ...context }),
      disabled: !settings.WEB_FILE_MANAGER && !settings.WEB_TERMINAL && !settings.WEB_NOTIFICATION,
    }),
  },
};

/** A variable that has a value only while links go to the viewer. */
function forLinks(value: string): BuiltInVariable {
  return (environment) => {
    const { values } = readSettings({ WEB_OPEN_LINKS: guiSettings.WEB_OPEN_LINKS }, environment);
    return values.WEB_OPEN_LINKS && !findBrowser(environment.PATH) ? value : undefined;
  };
}

export const featuresVariables: Record<string, BuiltInVariable> = {
  PULSE_SERVER: when("WEB_AUDIO", `unix:${PULSE_SOCKET}`),
  PULSE_COOKIE: when("WEB_AUDIO", PULSE_COOKIE),
  PULSE_CONFIG_PATH: when("WEB_AUDIO", PULSE_CONFIGURATION),
  // For the distribution's xdg-open, which comes before ours on PATH.
  BROWSER: forLinks("/opt/base/bin/xdg-open"),
  // GTK looks for a desktop entry instead. Ours comes last, so that any installed handler wins.
  XDG_DATA_DIRS: forLinks("/usr/local/share:/usr/share:/opt/base/share/links"),
};
