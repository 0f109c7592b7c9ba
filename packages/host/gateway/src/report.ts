import { ExplainedError, type Explanation, errorMessage, explain } from "@baseimage-gui/errors";
import { sparingly } from "@baseimage-gui/http/limits";

export const counters = { logins: 0, failedLogins: 0, starts: 0, failedStarts: 0, stops: 0 };

export const log = (line: string): void => console.error(`${new Date().toISOString()} ${line}`);

export const warnSparingly = sparingly((text) => log(`WARNING: ${text}`));

/** Logs an error that no one has explained, and returns what a visitor is told. */
export function explanationOf(error: unknown): Explanation {
  if (error instanceof ExplainedError) return error.explanation;
  const explanation = {
    what: "The engine that runs the desktops does not answer, or has failed.",
    consequence: "No desktop can be started or reached until it is back. Your files are kept.",
    fix: "Try again in a while, or tell the operator.",
  };
  warnSparingly(
    "engine",
    `${explain({ ...explanation, fix: "It says:" })} ${errorMessage(error).replace(/\s+/g, " ").slice(0, 400)}`,
  );
  return explanation;
}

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
