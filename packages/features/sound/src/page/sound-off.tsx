import { t } from "@baseimage-gui/page";
import { VolumeOff } from "lucide-preact";
import type { JSX } from "preact";

export function SoundOff(): JSX.Element {
  return (
    <p class="row hint">
      <VolumeOff size={16} />
      <span>{t("Sound is off. WEB_AUDIO=1 turns it on.")}</span>
    </p>
  );
}
