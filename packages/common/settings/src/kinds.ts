import type { Kind } from "./setting.ts";

const TRUE = ["1", "true", "yes", "y", "on", "enable", "enabled"];
const FALSE = ["0", "false", "no", "n", "off", "disable", "disabled"];
/** One more is -1 to the kernel, which means "leave as it is". */
const LARGEST_ID = 4_294_967_294;

/** Takes off the spaces, and the literal quotes, that env files and templates leave around a value. */
export function tidy(text: string): string {
  const trimmed = text.trim();
  return /^(["']).*\1$/s.test(trimmed) ? trimmed.slice(1, -1).trim() : trimmed;
}

export const text: Kind<string> = { expects: "any text", parse: (value) => value, verbatim: true };

/** Text in which outer spaces and quotes can only be an accident. */
export const word: Kind<string> = { expects: "any text", parse: (value) => value };

export const boolean: Kind<boolean> = {
  expects: "1 or 0 (or true/false, yes/no, on/off)",
  parse(value) {
    const lower = value.toLowerCase();
    if (TRUE.includes(lower)) return true;
    return FALSE.includes(lower) ? false : undefined;
  },
};

export function integer(least: number, most: number): Kind<number> {
  return {
    expects: `a whole number from ${least} to ${most}`,
    parse(value) {
      const number = /^[+-]?\d+$/.test(value) ? Number(value) + 0 : Number.NaN;
      return number >= least && number <= most ? number : undefined;
    },
  };
}

export const id: Kind<number> = {
  expects: `a number from 0 to ${LARGEST_ID}`,
  parse: (value) => (/^\d+$/.test(value) ? integer(0, LARGEST_ID).parse(value) : undefined),
};

export const umask: Kind<number> = {
  expects: "an octal number from 0 to 0777",
  parse: (value) => (/^0*[0-7]{1,3}$/.test(value) ? Number.parseInt(value, 8) : undefined),
};

/** Null for no listener. */
export const port: Kind<number | null> = {
  expects: "a port from 1 to 65535, or -1 for none",
  parse: (value) => (value === "-1" ? null : integer(1, 65_535).parse(value)),
};

export const absolutePath: Kind<string> = {
  expects: "an absolute path",
  parse: (value) => (value.startsWith("/") ? value : undefined),
};

export function matching(pattern: RegExp, expects: string): Kind<string> {
  return { expects, parse: (value) => (pattern.test(value) ? value : undefined) };
}

/** One of some words, in any letter case. */
export function oneOf<const Word extends string>(...words: Word[]): Kind<Word> {
  return {
    expects: words.join(" or "),
    parse: (value) => words.find((known) => known.toLowerCase() === value.toLowerCase()),
  };
}

export function listOf<Item>(item: Kind<Item>, separator: "commas" | "spaces" = "commas"): Kind<Item[]> {
  return {
    expects: `a list separated by ${separator}, each item ${item.expects}`,
    parse(value) {
      const parts = value.split(separator === "commas" ? "," : /\s+/).map((part) => part.trim());
      const items = parts.filter(Boolean).map((part) => item.parse(part));
      return items.includes(undefined) ? undefined : (items as Item[]);
    },
  };
}

/** Null where the value is empty; for a setting whose `fallback` is empty. */
export function optional<Value>(kind: Kind<Value>): Kind<Value | null> {
  return { ...kind, parse: (value) => (value === "" ? null : kind.parse(value)) };
}
