import { bootFeature, type DesktopContext } from "@baseimage-gui/desktop";
import type { Amendment } from "@baseimage-gui/supervisor";
import { feature, type Values } from "./settings.ts";
import { PIPE_PATH, SOURCE_MODULE } from "./source.ts";

function warnWithoutSound({ settings, log }: DesktopContext<Values>): void {
  if (!settings.WEB_MICROPHONE || settings.WEB_AUDIO) return;
  log.warn({
    what: "WEB_MICROPHONE is on, but WEB_AUDIO is not.",
    consequence: "No sound server runs, so the application has no microphone.",
    fix: "Set WEB_AUDIO=1 too.",
  });
}

/** PulseAudio prefers any real source to a monitor, so this one becomes the default. */
const addSource: Amendment<Values> = ({ settings, user }, services) => {
  const pulseaudio = services.get("pulseaudio");
  if (!pulseaudio || !feature.isOn(settings)) return;
  pulseaudio.params.push(`--load=${SOURCE_MODULE}`);
  // One that was killed leaves its pipe behind, and the next would not start.
  pulseaudio.prepare = () => user.remove(PIPE_PATH);
};

export const microphone = bootFeature({ ...feature, lastSteps: [warnWithoutSound], amendments: [addSource] });
