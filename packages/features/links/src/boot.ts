import { bootFeature } from "@baseimage-gui/desktop";
import { readSettings } from "@baseimage-gui/settings";
import type { BuiltInVariable } from "@baseimage-gui/supervisor";
import { findBrowser } from "./browsers.ts";
import { feature, settings } from "./settings.ts";

/** A variable that has a value only while links go to the viewer. */
function forLinks(value: string): BuiltInVariable {
  return (environment) =>
    readSettings(settings, environment).values.WEB_OPEN_LINKS && !findBrowser(environment.PATH) ? value : undefined;
}

export const links = bootFeature({
  ...feature,
  variables: {
    // For the distribution's xdg-open, which comes before ours on PATH.
    BROWSER: forLinks("/opt/base/bin/xdg-open"),
    // GTK looks for a desktop entry instead. Ours comes last, so that any installed handler wins.
    XDG_DATA_DIRS: forLinks("/usr/local/share:/usr/share:/opt/base/share/links"),
  },
});
