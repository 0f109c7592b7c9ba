import { ExplainedError, errorCode, errorMessage, quote } from "@baseimage-gui/errors";
import type Docker from "dockerode";
import { ExitCode } from "../exit-code.ts";
import { contextEnvironment } from "./docker-config.ts";

export interface Engine {
  docker: Docker;
  /** As in DOCKER_HOST. */
  address: string;
  name: "Docker" | "Podman";
  version: string;
  apiVersion: string;
  architecture: string;
}

const ANSWER_TIMEOUT_MS = 20_000;

const fixes: Record<string, string> = {
  ENOENT: 'Install Docker and start it ("sudo systemctl start docker"), or set DOCKER_HOST to an engine\'s address.',
  ECONNREFUSED: 'Start the engine ("sudo systemctl start docker"), or correct DOCKER_HOST.',
  EACCES: 'Join the socket\'s group ("sudo usermod -aG docker $USER") and log in again.',
};

/** Connects to the engine that DOCKER_HOST names, or else to that of Docker's current context. */
export async function connect(): Promise<Engine> {
  // dockerode takes its settings from the environment.
  if (!process.env.DOCKER_HOST) Object.assign(process.env, contextEnvironment());
  const address = process.env.DOCKER_HOST || "unix:///var/run/docker.sock";
  try {
    // Loading it takes most of the command's start, which those that need no engine are spared.
    const docker = new (await import("dockerode")).default();
    // dockerode takes a signal here, although its types do not say so.
    const version = docker.version as (options: object) => Promise<Docker.DockerVersion>;
    const about = await version.call(docker, { abortSignal: AbortSignal.timeout(ANSWER_TIMEOUT_MS) });
    if (!about.ApiVersion) throw new Error("what answers there is not an engine");
    const name = about.Components?.some(({ Name }) => Name.startsWith("Podman")) ? "Podman" : "Docker";
    return { docker, address, name, version: about.Version, apiVersion: about.ApiVersion, architecture: about.Arch };
  } catch (error) {
    const code = errorCode(error) ?? "";
    const reason = code === "ABORT_ERR" ? `silent for ${ANSWER_TIMEOUT_MS / 1000} s` : errorMessage(error).trim();
    throw new ExplainedError(
      {
        what: `No container engine answers at ${quote(address)} (${reason}).`,
        consequence: "Images cannot be built or run.",
        fix: fixes[code] ?? "Check DOCKER_HOST, which looks like unix:///var/run/docker.sock or tcp://HOST:2376.",
      },
      ExitCode.noEngine,
    );
  }
}

/** For a `catch`: turns the engine's "no such thing" into `undefined`. */
export function unlessMissing(error: unknown): undefined {
  if ((error as { statusCode?: number }).statusCode === 404) return undefined;
  throw error;
}

export function inspectImage({ docker }: Engine, name: string): Promise<Docker.ImageInspectInfo | undefined> {
  return docker.getImage(name).inspect().catch(unlessMissing);
}

/** The engine's own words, without dockerode's prefix. */
export function engineMessage(error: unknown): string {
  return errorMessage(error)
    .replace(/^\(HTTP code \d+\) [^-]* - /, "")
    .trim()
    .replace(/\.$/, "");
}
