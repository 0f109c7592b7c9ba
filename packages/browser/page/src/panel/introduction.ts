import { client } from "../connection/state.ts";
import { sink } from "../input/sink.ts";
import { remember } from "../remember.ts";
import { resizeMode } from "../screen/fit.ts";
import { closePanel, isOpen, openPanel, panelOffset } from "./state.ts";

const INTRODUCTION_MS = 2000;
/** An application's menu bar and tool bar. */
const MENU_PIXELS = 88;

const isIntroduced = remember("panel_seen", false);

/** On a first visit the panel shows itself for a moment, or for longer if the user turns to it. */
export function introduce(): void {
  if (isIntroduced.value) return;
  isIntroduced.value = true;
  if (isOpen.value) return;
  // A picture that is about to be resized will begin at the top.
  const pictureTop = resizeMode.value === "remote" ? 0 : (client.value?.canvas.getBoundingClientRect().top ?? 0);
  openPanel();
  panelOffset.value = Math.max(pictureTop, 0) + MENU_PIXELS;
  // The shortcut takes the offset away at once, and moves the focus only a moment later.
  const isInUse = (): boolean =>
    panelOffset.peek() === 0 || document.querySelector(".panel:is(:hover, :focus-within)") !== null;
  const timer = setTimeout(() => isInUse() || closePanel(), INTRODUCTION_MS);
  // A key may open one of the application's menus.
  const onKey = ({ key }: KeyboardEvent): unknown => ["Control", "Alt", "Shift"].includes(key) || closePanel();
  sink.addEventListener("keydown", onKey);
  const stop = isOpen.subscribe((open) => {
    if (open) return;
    // None of this is for a panel that the user opens again.
    clearTimeout(timer);
    sink.removeEventListener("keydown", onKey);
    stop();
  });
}
