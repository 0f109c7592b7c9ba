// The X server's own options are "-NAME VALUE", or "NAME=VALUE" behind up to two dashes, in any letter case.

/** They take no value from the next word. */
const SWITCHES = ["localhost", "useblacklist"];

interface Occurrence {
  at: number;
  /** How many words it takes up. */
  length: number;
  value: string;
}

function occurrencesOf(words: string[], names: string[]): Occurrence[] {
  return words.flatMap((word, at) => {
    const [, dashes, given = "", value] = /^(-{0,2})(\w+)(?:=(.*))?$/s.exec(word) ?? [];
    const name = given.toLowerCase();
    if (!names.some((known) => known.toLowerCase() === name)) return [];
    if (value !== undefined) return { at, length: 1, value };
    if (!dashes) return [];
    return SWITCHES.includes(name) ? { at, length: 1, value: "1" } : { at, length: 2, value: words[at + 1] ?? "" };
  });
}

/** The value that counts, which is the last one. An option can have several names. */
export const xvncOption = (words: string[], ...names: string[]): string | undefined =>
  occurrencesOf(words, names).at(-1)?.value;

export function withoutXvncOptions(words: string[], ...names: string[]): string[] {
  const found = occurrencesOf(words, names);
  return words.filter((_, index) => !found.some(({ at, length }) => index >= at && index < at + length));
}
