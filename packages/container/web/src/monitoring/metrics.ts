import { readStatus } from "@baseimage-gui/control";
import type { ViewerSummary } from "@baseimage-gui/protocol";
import { counters } from "./activity.ts";

type Samples = number | [label: string, values: Record<string, number>];

function family(name: string, help: string, samples: Samples): string {
  const full = `baseimage_${name}`;
  const escaped = (text: string): string => text.replace(/[\\"]/g, "\\$&").replaceAll("\n", "\\n");
  const lines =
    typeof samples === "number"
      ? [`${full} ${samples}\n`]
      : Object.entries(samples[1]).map(([key, value]) => `${full}{${samples[0]}="${escaped(key)}"} ${value}\n`);
  return `# HELP ${full} ${help}\n# TYPE ${full} ${name.endsWith("_total") ? "counter" : "gauge"}\n${lines.join("")}`;
}

/** In Prometheus's text format. */
export function metricsText(viewers: ViewerSummary[]): string {
  const status = readStatus();
  const services = status?.services.filter(({ state }) => state !== "disabled") ?? [];
  const count = (kind: string): number => viewers.filter((viewer) => viewer.kind === kind).length;
  const { bytesToViewers, bytesFromViewers, logins, failedLogins } = counters;
  return [
    family("up", "Whether the container is healthy.", Number(status?.isUp ?? false)),
    family(
      "app_asleep",
      "Whether the application is stopped for want of viewers.",
      Number(services.some(({ name, state }) => name === "app" && state === "asleep")),
    ),
    family("viewers", "Viewers that are connected.", ["kind", { web: count("web"), vnc: count("vnc") }]),
    family("relayed_bytes_total", "Bytes relayed between viewers and the X server.", [
      "direction",
      { to_viewers: bytesToViewers, from_viewers: bytesFromViewers },
    ]),
    family("logins_total", "Successful web logins.", logins),
    family("login_failures_total", "Wrong passwords and tokens.", [
      "kind",
      { web: failedLogins.web, vnc: failedLogins.VNC },
    ]),
    family("service_restarts_total", "Launches of a service after its first.", [
      "service",
      Object.fromEntries(services.map(({ name, restarts }) => [name, restarts])),
    ]),
  ].join("");
}
