// Xvnc lends a spare key to a character at the moment of pressing it. Chromium and Tk may then look the key up before
// they have heard of the change, and drop the character. So keys are lent ahead, and pressed once that news is through.

/** There are few spare keys, so text is typed in parts with at most this many characters that need one. */
export const BORROWED_AT_ONCE = 6;
/** The keys before this one are those of the main block, which a layout may fill as it likes. */
const FIRST_SPARE_KEY = 93;
/** Xvnc keeps the other spare keys, for VNC clients. */
const MOST_KEYS = 2 * BORROWED_AT_ONCE;
const isUnicode = (keysym: number): boolean => keysym >>> 24 === 1;

/** The keysyms of each keycode. */
export type Keymap = Map<number, number[]>;

export class KeycodeAllocator {
  /** The keycodes that have been lent, the one wanted longest ago first. */
  readonly #lent = new Set<number>();

  get lent(): ReadonlySet<number> {
    return this.#lent;
  }

  /** Which keycode is to get which of the keysyms, so that the keymap has them all. */
  plan(keymap: Keymap, keysyms: number[]): Map<number, number> {
    const spare = [...keymap]
      .filter(([key, [first = 0]]) => key >= FIRST_SPARE_KEY && !this.#lent.has(key) && (!first || isUnicode(first)))
      .map(([key]) => key)
      .slice(0, MOST_KEYS - this.#lent.size);
    const holds = (key: number): boolean => keysyms.some((keysym) => keymap.get(key)?.includes(keysym));
    const free = [...spare, ...this.#lent].filter((key) => !holds(key));
    const present = new Set([...keymap.values()].flat());
    const missing = [...new Set(keysyms)].filter((keysym) => !present.has(keysym));
    const changes = new Map(missing.slice(0, free.length).map((keysym, at) => [free[at] as number, keysym]));
    for (const key of [...[...this.#lent].filter(holds), ...changes.keys()]) {
      this.#lent.delete(key);
      this.#lent.add(key);
    }
    return changes;
  }
}
