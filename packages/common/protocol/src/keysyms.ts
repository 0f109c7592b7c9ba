const CONTROLS: Record<string, number> = { "\n": 0xff0d, "\t": 0xff09 };

/** The X keysym that types a character. */
export function keysymOf(character: string): number {
  const point = character.codePointAt(0) as number;
  return CONTROLS[character] ?? (point <= 0xff ? point : 0x1000000 + point);
}

/** Whether it is a character beyond ASCII, which the container's layout may lack. */
export const needsSpareKey = (keysym: number): boolean => (keysym > 0x7e && keysym < 0xfd00) || keysym >>> 24 === 1;

/**
 * GTK 3 looks at the low 16 bits of a keysym to see whether it begins a composition. So it takes a few characters, such
 * as the full-width "＠", for a dead key or for Compose, and swallows them together with the next one.
 */
export function isMisreadByGtk(keysym: number): boolean {
  const low = keysym & 0xffff;
  return keysym >>> 24 === 1 && ([0x385, 0x7ae, 0xff20].includes(low) || (low >= 0xfe50 && low <= 0xfe93));
}
