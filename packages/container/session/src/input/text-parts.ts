import { keysymOf, needsSpareKey } from "@baseimage-gui/protocol";
import { BORROWED_AT_ONCE } from "./keycode-allocator.ts";

/** A typist can be stopped between two parts. */
export const KEYS_AT_ONCE = 200;

/** The keysyms that type a text, in parts for which the spare keys suffice. No key types other control characters. */
export function partsToType(text: string): number[][] {
  const parts: number[][] = [];
  let borrowers = new Set<number>();
  for (const character of text.replace(/\r\n?/g, "\n").replace(/(?![\n\t])[\p{Cc}\p{Cs}]/gu, "")) {
    const keysym = keysymOf(character);
    const lacksKey = needsSpareKey(keysym) && !borrowers.has(keysym) && borrowers.size === BORROWED_AT_ONCE;
    if (lacksKey || (parts.at(-1)?.length ?? KEYS_AT_ONCE) === KEYS_AT_ONCE) {
      parts.push([]);
      borrowers = new Set();
    }
    parts.at(-1)?.push(keysym);
    if (needsSpareKey(keysym)) borrowers.add(keysym);
  }
  return parts;
}
