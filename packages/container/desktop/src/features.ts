import type { Feature, Settings } from "@baseimage-gui/settings";
import { type BuiltInVariable, combineFlavours, type Flavour } from "@baseimage-gui/supervisor";
import { formerService } from "./access/former-services.ts";
import type { DesktopContext, DesktopFlavour } from "./context.ts";
import { writeWebData } from "./page/web-data.ts";

/** A feature's part in the container's start. Its steps and services are there whether or not it is on. */
export interface BootFeature<Values = Settings> extends Feature<Values>, Flavour<Values> {
  variables?: Record<string, BuiltInVariable>;
  /** The original image ran it in the service "webservices", on which others may depend. */
  wasWebService?: boolean;
  /** Its flag is also in the file /tmp/.webdata.json, where scripts for the original image read and change it. */
  isFlagInFile?: boolean;
}

/** Hides the types of a feature's own settings. `settingsOf` sees to it that their values are there. */
export const bootFeature = <Values>(feature: BootFeature<Values>): BootFeature => feature as unknown as BootFeature;

export function featuresFlavour(features: BootFeature[]): DesktopFlavour {
  const switchedOn = ({ settings }: DesktopContext): BootFeature[] => features.filter(({ isOn }) => isOn(settings));
  const shared: DesktopFlavour = {
    bootSteps: {
      "10-web-data.sh": (context) =>
        writeWebData(
          context,
          features.filter(({ isFlagInFile }) => isFlagInFile),
        ),
    },
    switchedOn: features.map(
      ({ name, isOn }) =>
        ({ settings }) =>
          isOn(settings) ? name : undefined,
    ),
    services: {
      webservices: (context) => ({
        ...formerService("webservices", "the settings of its features")(context),
        disabled: !switchedOn(context).some(({ wasWebService }) => wasWebService),
      }),
    },
  };
  return combineFlavours(shared, ...features);
}
