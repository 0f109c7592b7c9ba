import { ExplainedError, type Explanation, errorMessage, explain } from "@baseimage-gui/errors";
import { inEnglish } from "@baseimage-gui/http/languages";
import { sparingly } from "@baseimage-gui/http/limits";
import type { Wording } from "@baseimage-gui/http/refusal";

export const counters = { logins: 0, failedLogins: 0, starts: 0, failedStarts: 0, stops: 0 };

export const log = (line: string): void => console.error(`${new Date().toISOString()} ${line}`);

export const warnSparingly = sparingly((text) => log(`WARNING: ${text}`));

/** An error that a user may be shown, in their language. */
export class WordedError extends ExplainedError {
  readonly wording: Wording;

  constructor(wording: Wording) {
    super(wording(inEnglish));
    this.wording = wording;
  }
}

const ENGINE_FAILED: Wording = (t) => ({
  what: t("The engine that runs the desktops does not answer, or has failed."),
  consequence: `${t("No desktop can be started or reached until it is back.")} ${t("Your files are kept.")}`,
  fix: t("Try again in a while, or tell the operator."),
});

/** Logs an error that no one has explained, and returns what a visitor is told. */
export function wordingOf(error: unknown): Wording {
  if (error instanceof WordedError) return error.wording;
  if (error instanceof ExplainedError) return () => error.explanation;
  const details = errorMessage(error).replace(/\s+/g, " ").slice(0, 400);
  warnSparingly("engine", `${explain({ ...ENGINE_FAILED(inEnglish), fix: "It says:" })} ${details}`);
  return ENGINE_FAILED;
}

export const explanationOf = (error: unknown): Explanation => wordingOf(error)(inEnglish);

export function metricsText(gauges: { desktops: number; limit: number; sockets: number; isEngineUp: boolean }): string {
  const metrics = [
    ["desktops", "Desktops that run or start.", gauges.desktops],
    ["desktops_limit", "How many may.", gauges.limit],
    ["sockets", "Open WebSockets through this replica.", gauges.sockets],
    ["engine_up", "1 if the engine answered when it was last asked.", Number(gauges.isEngineUp)],
    ["logins_total", "Logins at this replica.", counters.logins],
    ["failed_logins_total", "Logins that it refused.", counters.failedLogins],
    ["starts_total", "Desktops that it started.", counters.starts],
    ["failed_starts_total", "Starts that failed.", counters.failedStarts],
    ["stops_total", "Desktops that it stopped.", counters.stops],
  ] as const;
  return metrics
    .map(([short, help, value]) => {
      const name = `baseimage_gateway_${short}`;
      return `# HELP ${name} ${help}\n# TYPE ${name} ${short.endsWith("_total") ? "counter" : "gauge"}\n${name} ${value}\n`;
    })
    .join("");
}
