import type { Signal } from "@preact/signals";
import type { JSX } from "preact";
import { isSyncAllowed, maySend, mayTake } from "../clipboard/rules.ts";
import { isHandheld } from "../device.ts";
import { t } from "../languages/index.ts";
import { LOG_LEVELS, preferences, type ResizeMode } from "../preferences.ts";
import { mayResize, resizeMode } from "../screen/fit.ts";
import { webData } from "../web-data.ts";
import { isOnRight } from "./state.ts";

const MODES: Record<ResizeMode, string> = {
  remote: t("Resize to fit"),
  scale: t("Scale to fit"),
  off: t("Actual size"),
};

function Switch({ label, choice }: { label: string; choice: Signal<boolean> }): JSX.Element {
  const onChange = (): void => {
    choice.value = !choice.value;
  };
  return (
    <label class="setting">
      {label}
      <input type="checkbox" class="switch" checked={choice.value} onChange={onChange} />
    </label>
  );
}

function Level({ label, choice }: { label: string; choice: Signal<number> }): JSX.Element {
  const onInput = ({ currentTarget }: Event): void => {
    choice.value = (currentTarget as HTMLInputElement).valueAsNumber;
  };
  return (
    <label class="setting">
      {label}
      <input type="range" min={0} max={9} value={choice.value} aria-label={label} onInput={onInput} />
      <span class="level" aria-hidden="true">
        {choice.value}
      </span>
    </label>
  );
}

interface ChoiceProps<Word> {
  label: string;
  choice: { value: Word | undefined };
  current?: Word;
  options: [value: string, label: string][];
}

function Choice<Word extends string>({ label, choice, current, options }: ChoiceProps<Word>): JSX.Element {
  const onChange = ({ currentTarget }: Event): void => {
    choice.value = (currentTarget as HTMLSelectElement).value as Word;
  };
  return (
    <label class="setting">
      {label}
      <select class="field" value={current ?? choice.value} aria-label={label} onChange={onChange}>
        {options.map(([value, text]) => (
          <option key={value} value={value}>
            {text}
          </option>
        ))}
      </select>
    </label>
  );
}

export function Settings(): JSX.Element {
  const mode = resizeMode.value;
  const modes = Object.entries(MODES).filter(([name]) => name !== "remote" || mayResize.value);
  const hasControl = !preferences.viewOnly.value;
  const mayShareClipboard = hasControl && isSyncAllowed() && (maySend() || mayTake());
  return (
    <>
      <Choice label={t("Screen")} choice={preferences.resize} current={mode} options={modes} />
      {mode === "remote" && <Switch label={t("Native resolution")} choice={preferences.nativeResolution} />}
      {mode === "off" && !isHandheld && <Switch label={t("Clip to the window")} choice={preferences.clip} />}
      <Level label={t("Quality")} choice={preferences.quality} />
      <Level label={t("Compression")} choice={preferences.compression} />
      {mayShareClipboard && <Switch label={t("Share the clipboard")} choice={preferences.clipboardSync} />}
      {webData().guest !== "view" && <Switch label={t("View only")} choice={preferences.viewOnly} />}
      {hasControl && <Switch label={t("Dot for a hidden cursor")} choice={preferences.showDot} />}
      <Switch label={t("Panel on the right")} choice={isOnRight} />
      <Choice label={t("Logging")} choice={preferences.logging} options={LOG_LEVELS.map((level) => [level, level])} />
    </>
  );
}
