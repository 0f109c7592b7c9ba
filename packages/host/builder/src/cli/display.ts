import { styleText } from "node:util";
import { createLogUpdate } from "log-update";
import type { Progress, Step } from "../progress.ts";

type Colour = "green" | "red" | "yellow" | "cyan" | "dim" | "bold";

const SPINNER = "⠋⠙⠹⠸⠼⠴⠦⠧⠇⠏";
const FRAME_MS = 100;
const MARKS = { done: ["green", "✓"], unchanged: ["dim", "="], failed: ["red", "✗"] } as const;

const isTerminal = (stream: NodeJS.WriteStream): boolean => stream.isTTY && process.env.TERM !== "dumb";

export function paint(colour: Colour, text: string, stream: NodeJS.WriteStream = process.stderr): string {
  return isTerminal(stream) && !process.env.NO_COLOR ? styleText(colour, text) : text;
}

/** Other programs' output, with nothing left in it that a terminal would obey. */
export const harmless = (line: string): string => line.replace(/[^\P{Cc}\t]/gu, " ");

function stopwatch(): () => string {
  const started = performance.now();
  return () => `${((performance.now() - started) / 1000).toFixed(1)} s`;
}

/** One line an event, for logs. */
function plainLines(verbose: boolean): Progress {
  return {
    note: (text) => console.error(harmless(text)),
    start(title): Step {
      const say = (text: string): void => console.error(harmless(`[${title}] ${text}`));
      const elapsed = stopwatch();
      return {
        stage: (text) => say(text.length > 140 ? `${text.slice(0, 140)}…` : text),
        output: (line) => verbose && say(`  ${line}`),
        end: (outcome) => say(outcome === "unchanged" ? outcome : `${outcome} after ${elapsed()}`),
      };
    },
  };
}

/** Running steps are redrawn in place, each with its latest line; finished ones scroll away above them. */
function liveLines(): Progress {
  const screen = createLogUpdate(process.stderr, { showCursor: true });
  const running = new Set<{ title: string; stage: string; output: string; elapsed(): string }>();
  const fit = (line: string): string => harmless(line).slice(0, (process.stderr.columns || 80) - 3);
  let frame = 0;

  function draw(finished?: string): void {
    if (finished !== undefined) screen.persist(finished);
    if (running.size === 0) return;
    const lines = [...running].flatMap(({ title, stage, output, elapsed }) => [
      `${paint("cyan", SPINNER[frame % SPINNER.length] as string)} ${fit(`${title}  ${elapsed()}  ${stage}`)}`,
      ...(output ? [`  ${paint("dim", fit(output))}`] : []),
    ]);
    screen(lines.join("\n"));
  }
  setInterval(() => {
    frame++;
    draw();
  }, FRAME_MS).unref();

  return {
    note: (text) => draw(harmless(text)),
    start(title): Step {
      const state = { title, stage: "", output: "", elapsed: stopwatch() };
      running.add(state);
      return {
        stage: (stage) => Object.assign(state, { stage, output: "" }),
        output: (output) => Object.assign(state, { output }),
        end(outcome) {
          running.delete(state);
          const [colour, mark] = MARKS[outcome];
          draw(`${paint(colour, mark)} ${title}  ${paint("dim", outcome === "unchanged" ? outcome : state.elapsed())}`);
        },
      };
    },
  };
}

/** Progress goes to standard error, so that standard output holds the result alone. */
export function createProgress(verbose: boolean): Progress {
  return isTerminal(process.stderr) && !verbose ? liveLines() : plainLines(verbose);
}

export function table(rows: string[][]): string {
  const widthOf = (column: number): number => Math.max(...rows.map((row) => row[column]?.length ?? 0));
  const line = (row: string[]): string => row.map((cell, column) => cell.padEnd(widthOf(column))).join("  ");
  return rows.map((row) => line(row).trimEnd()).join("\n");
}

export const megabytes = (bytes: number): string => `${Math.round(bytes / 1e6)} MB`;
