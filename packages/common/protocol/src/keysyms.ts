const CONTROLS: Record<string, number> = { "\n": 0xff0d, "\t": 0xff09 };

/** The X keysym that types a character. */
export function keysymOf(character: string): number {
  const point = character.codePointAt(0) as number;
  return CONTROLS[character] ?? (point <= 0xff ? point : 0x1000000 + point);
}

/** Whether it is a character beyond ASCII, which the container's layout may lack. */
export const needsSpareKey = (keysym: number): boolean => (keysym > 0x7e && keysym < 0xfd00) || keysym >>> 24 === 1;

/** The X server repeats every other key for as long as it is down. */
export const isModifierKeysym = (keysym: number): boolean =>
  (keysym >= 0xffe1 && keysym <= 0xffee) || [0xfe03, 0xff7e, 0xff7f].includes(keysym);
