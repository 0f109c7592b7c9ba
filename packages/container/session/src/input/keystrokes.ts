import { readFile } from "node:fs/promises";
import { isMisreadByGtk, keysymOf } from "@baseimage-gui/protocol";
import type { Connection } from "@baseimage-gui/x-client/connection";
import { activeToolkitWindow } from "./keymap.ts";

export type KeyEvent = [keysym: number, isDown: boolean];

const [SHIFT, CONTROL] = [0xffe1, 0xffe3];

/** Presses the keys in turn, and releases them in reverse. */
export const chord = (...keysyms: number[]): KeyEvent[] => [
  ...keysyms.map((keysym): KeyEvent => [keysym, true]),
  ...keysyms.toReversed().map((keysym): KeyEvent => [keysym, false]),
];

/** GTK's own way to enter a character by its number. */
const byCodePoint = (keysym: number): KeyEvent[] => [
  ...chord(CONTROL, SHIFT, keysymOf("U")),
  ...[...`${(keysym & 0xffffff).toString(16)} `].flatMap((character) => chord(keysymOf(character))),
];

/** Chromium's keys pass through GTK too. Qt and Java may load it for a theme, but Java's windows answer no pings. */
async function isGtkActive(x: Connection): Promise<boolean> {
  const window = await activeToolkitWindow(x);
  const pid = window && (await x.processOf(window).catch(() => undefined));
  // Another user's program cannot be looked into.
  const libraries = pid ? await readFile(`/proc/${pid}/maps`, "latin1").catch(() => "") : "";
  return libraries.includes("/libgtk-") && !/\/libQt\dGui/.test(libraries);
}

/** The key events that give the active window these characters. */
export async function keystrokesFor(x: Connection, keysyms: number[]): Promise<KeyEvent[]> {
  const isForGtk = keysyms.some(isMisreadByGtk) && (await isGtkActive(x));
  return keysyms.flatMap((keysym) => (isForGtk && isMisreadByGtk(keysym) ? byCodePoint(keysym) : chord(keysym)));
}
