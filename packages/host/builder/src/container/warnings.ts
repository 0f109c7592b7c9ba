/** `[SERVICE] WARNING: TEXT`, perhaps with the name of a script or a variable before the level. */
const WARNING_LINE = /^\[([^\]\s]+) *\] ((?:[\w.@+-]+: )?(?:WARNING|ERROR): .*)/;
const MOST_WARNINGS = 100;
const LONGEST_WARNING = 2000;

/** Picks from a container's log the warnings and errors of all but the application, each of them once. */
export class Warnings {
  private readonly seen = new Set<string>();

  get all(): string[] {
    return [...this.seen];
  }

  /** Gives the line's warning, if it has a new one. */
  add(line: string): string | undefined {
    const [, service, text] = WARNING_LINE.exec(line) ?? [];
    if (!text || service === "app" || this.seen.size > MOST_WARNINGS) return undefined;
    const warning = `[${service}] ${text}`.slice(0, LONGEST_WARNING);
    if (this.seen.has(warning)) return undefined;
    const shown = this.seen.size < MOST_WARNINGS ? warning : "There are more warnings, in the container's log alone.";
    this.seen.add(shown);
    return shown;
  }
}
