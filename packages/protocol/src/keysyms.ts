const CONTROLS: Record<string, number> = { "\n": 0xff0d, "\t": 0xff09 };

/** The X keysym that types a character. */
export function keysymOf(character: string): number {
  const point = character.codePointAt(0) as number;
  return CONTROLS[character] ?? (point <= 0xff ? point : 0x1000000 + point);
}

/**
 * The X server lends a spare key to each character that its layout lacks, and takes back the oldest when they run out.
 * An application that lags behind would then read the wrong character, so it is waited for after this many.
 */
export const BORROWED_AT_ONCE = 6;
