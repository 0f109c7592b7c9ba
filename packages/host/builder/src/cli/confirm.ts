import { createInterface } from "node:readline/promises";

/** Asks on the terminal. Anything but a yes is a no. */
export async function confirm(question: string, signal: AbortSignal): Promise<boolean> {
  const terminal = createInterface({ input: process.stdin, output: process.stderr });
  try {
    return /^\s*y(es)?\s*$/i.test(await terminal.question(`${question} [y/N] `, { signal }).catch(() => ""));
  } finally {
    terminal.close();
  }
}
