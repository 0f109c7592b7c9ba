import { errorMessage, quote } from "@baseimage-gui/errors";
import { firstLine } from "@baseimage-gui/files";
import { readValueFile, runScript, type ScriptOptions } from "@baseimage-gui/programs";
import { kinds } from "@baseimage-gui/settings";
import { type Field, level, type Notification, type Target } from "./configuration.ts";
import { scriptOptions } from "./scripts.ts";

const FIELD_BYTES = 511;
const PROGRAM_LIMIT_MS = 30_000;
const SENDS_AT_ONCE = 64;
const FAILED = "EXECERROR";
let sending = 0;

const report = (error: unknown): undefined => void console.log(`ERROR: ${errorMessage(error)}`);

function limited(consequence: string): ScriptOptions {
  return { ...scriptOptions(consequence), signal: AbortSignal.timeout(PROGRAM_LIMIT_MS) };
}

async function evaluate(field: Field, line: string): Promise<string> {
  const reading =
    "text" in field
      ? { ...field, status: 0 }
      : await readValueFile(field.program, limited(`${FAILED} stands in for it.`), [line]).catch(report);
  if (reading?.status !== 0) return FAILED;
  // Streaming holds back a character that the limit would cut in two.
  return new TextDecoder().decode(Buffer.from(firstLine(reading.text)).subarray(0, FIELD_BYTES), { stream: true });
}

function send(target: Target, message: string[]): void {
  if (sending >= SENDS_AT_ONCE) {
    report(
      `${SENDS_AT_ONCE} send programs are still running. ${target.name} misses a notification. Give slow targets a debouncing time.`,
    );
    return;
  }
  sending++;
  void runScript(target.send, message, scriptOptions("The notification is lost."))
    .then((status) => status === 0 || report(`${target.send} failed with status ${status}.`), report)
    .finally(() => sending--);
}

/** Returns what looks at each line for one notification. */
export function notifier(notification: Notification, debug: (text: string) => void): (line: string) => Promise<void> {
  const lastSent = new Map<Target, number>();
  const isDue = (target: Target): boolean => {
    const last = lastSent.get(target);
    if (last === undefined || target.debouncing === undefined) return true;
    return target.debouncing > 0 && performance.now() - last >= target.debouncing * 1000;
  };

  return async (line) => {
    if ((await runScript(notification.filter, [line], limited("The line is skipped.")).catch(report)) !== 0) return;
    const due = notification.targets.filter(isDue);
    debug(
      `${notification.name} matches ${quote(line)}; due: ${due.map((target) => target.name).join(", ") || "none"}.`,
    );
    if (due.length === 0) return;
    for (const target of due) lastSent.set(target, performance.now());
    const message = [await evaluate(notification.title, line), await evaluate(notification.desc, line)];
    message.push(level.parse(kinds.tidy(await evaluate(notification.level, line))) ?? FAILED);
    for (const target of due) send(target, message);
  };
}
