const FALSE = ["0", "no", "false", "off"];

/** Undefined for text that makes no sense, so that the next source applies. */
export type Parser<Value> = (text: string) => Value | undefined;

export const flag: Parser<boolean> = (text) => !FALSE.includes(text.trim().toLowerCase());

export function whole(least: number, most: number): Parser<number> {
  return (text) => (/^\s*\d+\s*$/.test(text) && +text >= least && +text <= most ? +text : undefined);
}

export function oneOf<const Word extends string>(...words: Word[]): Parser<Word> {
  return (text) => words.find((word) => word === text.trim().toLowerCase());
}

/** A parameter of the page's address: from the fragment, else from the query. A plus sign stands for itself. */
export function parameter<Value>(
  name: string,
  parse: Parser<Value>,
  { hash, search }: { hash: string; search: string } = location,
): Value | undefined {
  for (const part of [hash, search]) {
    const text = new URLSearchParams(part.slice(1).replaceAll("+", "%2B")).get(name);
    const value = text === null ? undefined : parse(text);
    if (value !== undefined) return value;
  }
  return undefined;
}

export const textParameter = (name: string): string | undefined => parameter(name, (text) => text || undefined);
