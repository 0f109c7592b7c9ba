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

/** A query or a fragment without this parameter. The rest stays as it was written. */
export function withoutParameter(part: string, name: string): string {
  const kept = part
    .slice(1)
    .split("&")
    .filter((pair) => !new URLSearchParams(pair).has(name));
  return kept.join("") === "" ? "" : part.charAt(0) + kept.join("&");
}

/** Reads a parameter and takes it out of the address, which is seen, copied and bookmarked. */
export function takeSecretParameter(name: string): string | undefined {
  const value = textParameter(name);
  const { href, search, hash } = location;
  const rest = [search, hash].map((part) => withoutParameter(part, name)).join("");
  if (rest !== search + hash) history.replaceState(history.state, "", href.replace(/[?#].*/s, "") + rest);
  return value;
}
