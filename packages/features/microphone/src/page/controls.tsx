import { addBadge, addSection, IconButton, loadStyles, t, toast } from "@baseimage-gui/page";
import { effect, untracked } from "@preact/signals";
import { Mic, MicOff } from "lucide-preact";
import type { JSX } from "preact";
import styles from "./microphone.css?url";
import { findObstacle } from "./obstacles.ts";
import { isAvailable, isCapturing, isOn, isWanted, problem, startSession, takeNews, turn } from "./session.ts";

function describeState(): string {
  if (isCapturing.value) return t("The application hears you.");
  if (isOn.value) {
    return isWanted.value ? t("Waiting for the browser's permission.") : t("It opens when the application records.");
  }
  return isWanted.value ? t("The application is recording, and gets nothing from you.") : "";
}

function Switch(): JSX.Element | null {
  if (!isAvailable.value) return null;
  const obstacle = findObstacle();
  return (
    <div class="microphone-switch">
      <label class="setting">
        {isOn.value ? <Mic size={18} /> : <MicOff size={18} />}
        {t("Microphone")}
        <input
          type="checkbox"
          class="switch"
          checked={isOn.value}
          disabled={obstacle !== undefined}
          aria-describedby="microphone-state"
          onChange={() => turn(!isOn.value)}
        />
      </label>
      <p id="microphone-state" class="hint">
        {obstacle ?? problem.value ?? describeState()}
      </p>
    </div>
  );
}

/** Over the screen, since the panel is mostly closed, and a browser hides its own sign in full screen. */
function Badge(): JSX.Element | null {
  if (!isCapturing.value) return null;
  return (
    <div class="badge alarm">
      <Mic size={16} />
      <span>{t("Microphone in use")}</span>
      <IconButton label={t("Switch the microphone off")} icon={MicOff} onClick={() => turn(false)} />
    </div>
  );
}

/** Returns the function that takes the offer back. In a kiosk, which has no panel, this is the only way to switch on. */
function offer(): (() => void) | undefined {
  if (isOn.value) return undefined;
  const obstacle = findObstacle();
  if (obstacle) return toast(`${t("The application wants to use your microphone.")} ${obstacle}`);
  const action = { label: t("Switch on"), run: () => turn(true) };
  return toast(t("The application wants to use your microphone."), { action });
}

export async function start(): Promise<typeof takeNews> {
  await loadStyles(styles);
  startSession();
  addSection(Switch);
  addBadge(Badge);
  let withdraw: (() => void) | undefined;
  isOn.subscribe(() => withdraw?.());
  effect(() => {
    withdraw = isWanted.value ? untracked(offer) : undefined;
    return withdraw;
  });
  return takeNews;
}
