/** A problem that the reader can act on. Each part is one or more whole sentences. */
export interface Explanation {
  what: string;
  consequence: string;
  fix: string;
}

/** The consequence of whatever ends a start. */
export const NOT_STARTED = "The container has not started.";

export function explain({ what, consequence, fix }: Explanation): string {
  return `${what} ${consequence} ${fix}`;
}

export class ExplainedError extends Error {
  readonly explanation: Explanation;
  readonly exitCode: number;

  constructor(explanation: Explanation, exitCode = 1) {
    super(explain(explanation));
    this.explanation = explanation;
    this.exitCode = exitCode;
  }
}

/** The `ENOENT`-style code of a failed system call. */
export function errorCode(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}

export function errorMessage(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

const QUOTED_LENGTH = 80;

/** Someone's text for a message: on one line, of bounded length, with nothing that a terminal would obey. */
export function quote(text: string): string {
  const shown = text.length > QUOTED_LENGTH ? `${text.slice(0, QUOTED_LENGTH)}…` : text;
  const spellOut = (character: string): string => `\\u{${character.codePointAt(0)?.toString(16)}}`;
  return `'${shown.replace(/[\p{Cc}\p{Cf}\p{Zl}\p{Zp}]/gu, spellOut)}'`;
}
