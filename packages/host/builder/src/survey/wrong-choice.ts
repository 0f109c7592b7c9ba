import { ExplainedError, quote } from "@baseimage-gui/errors";
import { distance } from "fastest-levenshtein";
import type { Catalogue } from "../catalogue/catalogue.ts";
import { ExitCode } from "../exit-code.ts";

/** A misspelling has at most this many wrong letters. */
const MOST_TYPOS = 2;
const MOST_SUGGESTIONS = 5;

/** A fault in what the user gave, which no other place would see differently. */
export class WrongChoice extends ExplainedError {
  constructor(what: string, fix: string) {
    super({ what, consequence: "Nothing was written.", fix }, ExitCode.usage);
  }
}

export async function checkKnown(name: string, catalogue: Catalogue, advice = ""): Promise<void> {
  if (await catalogue.knows(name)) return;
  if (catalogue.gap) throw new Error(catalogue.gap);
  const similar = [...catalogue.names]
    .map((other) => ({ other, typos: distance(name, other) }))
    .filter(({ other, typos }) => typos <= MOST_TYPOS || other.startsWith(`${name}-`))
    .sort((a, b) => a.typos - b.typos)
    .slice(0, MOST_SUGGESTIONS);
  const hint =
    similar.length > 0 ? `Similar names: ${similar.map(({ other }) => other).join(", ")}.` : "Check its name.";
  throw new WrongChoice(`The distribution has no package ${quote(name)}.`, `${hint} ${advice}`.trim());
}
