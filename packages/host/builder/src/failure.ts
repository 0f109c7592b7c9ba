import { ExplainedError, type Explanation } from "@baseimage-gui/errors";

const KEPT_LINES = 60;
const KEPT_LINE_LENGTH = 1000;

/** The end of a program's output, in bounded memory. */
export class Tail {
  lines: string[] = [];

  add(line: string): void {
    this.lines.push(line.slice(0, KEPT_LINE_LENGTH));
    if (this.lines.length > KEPT_LINES) this.lines.shift();
  }
}

/** A failure that comes with what the failing program printed. */
export class Failure extends ExplainedError {
  readonly output: string[];

  constructor(explanation: Explanation, output: string[], exitCode?: number) {
    super(explanation, exitCode);
    this.output = output;
    this.message = [...output, this.message].join("\n");
  }
}
