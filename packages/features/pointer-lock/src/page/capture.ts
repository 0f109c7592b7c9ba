import { type ChannelClient, focusScreen, t, toast, viewOnly } from "@baseimage-gui/page";
import { Stepper } from "./stepper.ts";

/** X's button for each bit of a mouse event's `buttons`: left, right, middle, back and forward. */
const X_BUTTONS = [1, 3, 2, 8, 9];

const maskOf = ({ buttons }: MouseEvent): number =>
  X_BUTTONS.reduce((mask, button, bit) => mask | (((buttons >> bit) & 1) << (button - 1)), 0);

let requestedFor: ChannelClient | undefined;
let endCapture: (() => void) | undefined;

/** Takes the mouse away from noVNC, whose every event would put the pointer at a fixed place. */
function beginCapture(client: ChannelClient): () => void {
  const ending = new AbortController();
  const first = { capture: true, signal: ending.signal };
  const stepper = new Stepper((step) => client.sendMessage(step));
  const onMouse = (event: MouseEvent): void => {
    event.preventDefault();
    event.stopPropagation();
    // The pointer crosses the picture as fast as it does when it is free.
    const scale = client.canvas.width / (client.canvas.getBoundingClientRect().width || client.canvas.width);
    if (event.type === "mousemove") stepper.move(event.movementX * scale, event.movementY * scale);
    else stepper.hold(maskOf(event));
  };
  // The browser does this by itself, except in full screen, where the page has asked for all keys.
  const onKey = (event: KeyboardEvent): void => {
    if (event.key !== "Escape") return;
    event.stopPropagation();
    document.exitPointerLock();
  };
  for (const name of ["mousemove", "mousedown", "mouseup"] as const) addEventListener(name, onMouse, first);
  addEventListener("keydown", onKey, first);
  client.addEventListener("disconnect", () => document.exitPointerLock(), first);
  // The wheel still goes through noVNC, which turns its notches into buttons.
  client.divertButtons((buttons) => stepper.hold(buttons));
  const stopFollowing = viewOnly.subscribe((isViewOnly) => isViewOnly && document.exitPointerLock());
  const dismiss = toast(t("The pointer is captured. Press Esc to free it."));
  focusScreen();
  return () => {
    ending.abort();
    stopFollowing();
    dismiss();
    stepper.hold(0);
    client.divertButtons(undefined);
  };
}

document.addEventListener("pointerlockchange", () => {
  endCapture?.();
  const client = requestedFor;
  endCapture = client && document.pointerLockElement === client.canvas ? beginCapture(client) : undefined;
});
document.addEventListener("pointerlockerror", () =>
  toast(t("The browser did not let the page capture the pointer. Try again in a moment."), { kind: "error" }),
);

/** Browsers allow this only soon after a click or a key. */
export function capturePointer(client: ChannelClient): void {
  requestedFor = client;
  // Older browsers return no promise, and all of them send the event.
  client.canvas.requestPointerLock()?.catch(() => {});
}
