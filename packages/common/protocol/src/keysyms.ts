const CONTROLS: Record<string, number> = { "\n": 0xff0d, "\t": 0xff09 };

/** The X keysym that types a character. */
export function keysymOf(character: string): number {
  const point = character.codePointAt(0) as number;
  return CONTROLS[character] ?? (point <= 0xff ? point : 0x1000000 + point);
}

/**
 * Each character that the layout lacks borrows a spare key before it is typed, and the oldest is taken back when they
 * run out. There are few, so text is typed in parts with this many such characters.
 */
export const BORROWED_AT_ONCE = 6;

const PART = new RegExp(`(?:[^\\x7f-\\u{10ffff}]*[\\x7f-\\u{10ffff}]){1,${BORROWED_AT_ONCE}}|.+`, "gsu");

/** Text in such parts: the keysyms to type, and those of them that need a key first. */
export function partsToType(text: string): { keysyms: number[]; borrowers: number[] }[] {
  return (text.match(PART) ?? []).map((part) => ({
    keysyms: [...part].map(keysymOf),
    borrowers: [...part].filter((character) => character > "~").map(keysymOf),
  }));
}
