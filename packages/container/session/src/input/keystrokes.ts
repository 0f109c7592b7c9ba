import { isMisreadByGtk, keysymOf } from "@baseimage-gui/protocol";
import type { Connection } from "@baseimage-gui/x-client/connection";

export type KeyEvent = [keysym: number, isDown: boolean];

const [SHIFT, CONTROL] = [0xffe1, 0xffe3];
/** Other programs set one of them, but only GTK sets both. */
const GTK_PROPERTIES = ["_GTK_THEME_VARIANT", "_NET_WM_USER_TIME_WINDOW"];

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

async function isGtkActive(x: Connection): Promise<boolean> {
  const [window = 0] = await x.numbers(x.root, "_NET_ACTIVE_WINDOW");
  const found = await Promise.all(GTK_PROPERTIES.map((name) => x.property(window, name).catch(() => undefined)));
  return found.every((property) => property?.type);
}

/** The key events that give the active window these characters. */
export async function keystrokesFor(x: Connection, keysyms: number[]): Promise<KeyEvent[]> {
  const isForGtk = keysyms.some(isMisreadByGtk) && (await isGtkActive(x));
  return keysyms.flatMap((keysym) => (isForGtk && isMisreadByGtk(keysym) ? byCodePoint(keysym) : chord(keysym)));
}
