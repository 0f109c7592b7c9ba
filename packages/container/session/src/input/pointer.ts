// The window manager freezes the pointer at each press, to decide about the focus. Presses and releases that queue up
// meanwhile are later delivered with the pointer's newest place instead of their own, so it must not move on before.
import { setTimeout as delay } from "node:timers/promises";
import type { Connection } from "@baseimage-gui/x-client/connection";

const LIMIT_MS = 5000;
/** X's mask has the modifiers below the buttons. */
const BUTTONS_SHIFT = 8;

/** Resolves once the X server has delivered the release of these buttons, of which the first is the lowest bit. */
export async function awaitRelease(x: Connection, buttons: number): Promise<void> {
  for (const deadline = performance.now() + LIMIT_MS; performance.now() < deadline; await delay(1)) {
    const { keyMask } = await x.ask<{ keyMask: number }>((done) => x.client.QueryPointer(x.root, done));
    if (((keyMask >> BUTTONS_SHIFT) & buttons & 0b11111) === 0) return;
  }
}
