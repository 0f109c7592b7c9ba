import { setTimeout as delay } from "node:timers/promises";
import type { Environment } from "@baseimage-gui/settings";
import { parseEnvironment, webListener } from "@baseimage-gui/settings/listeners";
import type { ContainerInspectInfo } from "dockerode";
import pLimit from "p-limit";
import { FLAVOUR_LABEL } from "../container/subject.ts";
import { type Engine, unlessMissing } from "../engine/connect.ts";
import { execute } from "../engine/execute.ts";
import type { Desktop } from "./desktop.ts";

const AT_ONCE = 8;
/** The engine does not know what an image's own files set; PID 1 does. Its secrets are left where they are. */
const READ_VARIABLES = `tr '\\0' '\\n' </proc/1/environ |
  grep -E '^(APP_NAME|SECURE_CONNECTION|WEB_LISTENING_PORT|WEB_BASE_PATH)=' | head -n 20 | cut -c 1-1000`;

function urlOf(engine: Engine, { HostConfig, NetworkSettings }: ContainerInspectInfo, env: Environment): string | null {
  const web = webListener(env);
  if (!web) return null;
  const binding =
    HostConfig.NetworkMode === "host"
      ? { HostIp: "", HostPort: web.port }
      : NetworkSettings.Ports?.[`${web.port}/tcp`]?.[0];
  if (!binding) return null;
  const { HostIp, HostPort } = binding;
  const engineHost = /^(?:tcp|ssh|https?):\/\/(?:.*@)?(\[.*\]|[^:/]+)/.exec(engine.address)?.[1] ?? "localhost";
  const host = ["", "0.0.0.0", "::"].includes(HostIp) ? engineHost : HostIp.includes(":") ? `[${HostIp}]` : HostIp;
  return `${web.secure ? "https" : "http"}://${host}:${HostPort}${web.path}`;
}

/** The classic builder makes a container for each step, from an image without a name, and with no health check. */
function isBuildStep({ Config }: ContainerInspectInfo): boolean {
  const isUnchecked = Config.Healthcheck?.Test?.[0] === "NONE";
  return /^sha256:/.test(Config.Image) && (isUnchecked || [Config.Cmd].flat().join().includes("#(nop)"));
}

async function describe(engine: Engine, id: string, timeoutMs: number): Promise<Desktop[]> {
  const container = engine.docker.getContainer(id);
  const details = await container.inspect().catch(unlessMissing);
  if (!details || isBuildStep(details)) return [];
  const { Name, Config, State } = details;
  const isRunning = State.Status === "running";
  const asked = isRunning ? execute(container, ["sh", "-c", READ_VARIABLES]).catch(() => "") : "";
  const lines = await Promise.race([asked, delay(timeoutMs, "", { ref: false })]);
  const environment = parseEnvironment([...Config.Env, ...lines.split("\n")]);
  return [
    {
      name: Name.replace(/^\//, ""),
      application: environment.APP_NAME ?? null,
      baseVersion: Config.Labels["baseimage-gui.version"] || null,
      health: (isRunning && State.Health?.Status) || State.Status,
      url: isRunning && Config.Labels[FLAVOUR_LABEL] === "gui" ? urlOf(engine, details, environment) : null,
    },
  ];
}

/** The engine's containers that are made from our images; with `all`, the stopped ones too. */
export async function listContainers(engine: Engine, all: boolean, timeoutMs: number): Promise<Desktop[]> {
  const containers = await engine.docker.listContainers({ all, filters: { label: [FLAVOUR_LABEL] } });
  const found = await pLimit(AT_ONCE).map(containers, ({ Id }) => describe(engine, Id, timeoutMs));
  return found.flat().sort((a, b) => a.name.localeCompare(b.name));
}
