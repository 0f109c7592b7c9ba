import { ExplainedError, errorCode, errorMessage, quote } from "@baseimage-gui/errors";
import type Docker from "dockerode";
import { ExitCode } from "../exit-code.ts";
import { clientFor } from "./client.ts";
import { type Endpoint, findEndpoint } from "./endpoint.ts";
import { SshFailure } from "./ssh.ts";

export interface Engine {
  docker: Docker;
  /** As in DOCKER_HOST. */
  address: string;
  name: "Docker" | "Podman";
  version: string;
  apiVersion: string;
  architecture: string;
  /** The one that the commands start themselves. */
  isPrivate?: boolean;
}

const ANSWER_TIMEOUT_MS = 20_000;
/** ssh may ask for a passphrase first. */
const SSH_TIMEOUT_MS = 120_000;

const fixes: Record<string, string> = {
  ENOENT: 'Install Docker and start it ("sudo systemctl start docker"), or set DOCKER_HOST to an engine\'s address.',
  ECONNREFUSED: 'Start the engine ("sudo systemctl start docker"), or correct DOCKER_HOST.',
  EACCES: 'Join the socket\'s group ("sudo usermod -aG docker $USER") and log in again.',
};

function fixFor(error: unknown, { tls }: Endpoint): string {
  if (error instanceof SshFailure) {
    return 'Make "ssh HOST docker version" work: ssh must know the host\'s key, and have a key of yours that it accepts.';
  }
  const fix = fixes[errorCode(error) ?? ""];
  if (fix) return fix;
  if (tls) return `The engine must speak TLS, and ca.pem, cert.pem and key.pem in ${tls.folder} must be its own.`;
  if (/HTTP request to an HTTPS server/.test(errorMessage(error))) return "It speaks TLS: set DOCKER_TLS_VERIFY=1.";
  return "Check DOCKER_HOST, which looks like unix:///var/run/docker.sock, tcp://HOST:2376 or ssh://USER@HOST.";
}

/** By default, connects to the engine that DOCKER_HOST names, or else to that of Docker's current context. */
export async function connect(endpoint: Endpoint = findEndpoint()): Promise<Engine> {
  const { address = "unix:///var/run/docker.sock" } = endpoint;
  const timeoutMs = address.startsWith("ssh:") ? SSH_TIMEOUT_MS : ANSWER_TIMEOUT_MS;
  try {
    const docker = await clientFor(endpoint);
    // dockerode takes a signal here, although its types do not say so.
    const version = docker.version as (options: object) => Promise<Docker.DockerVersion>;
    const about = await version.call(docker, { abortSignal: AbortSignal.timeout(timeoutMs) });
    if (!about.ApiVersion) throw new Error("what answers there is not an engine");
    const name = about.Components?.some(({ Name }) => Name.startsWith("Podman")) ? "Podman" : "Docker";
    return { docker, address, name, version: about.Version, apiVersion: about.ApiVersion, architecture: about.Arch };
  } catch (error) {
    const reason = errorCode(error) === "ABORT_ERR" ? `silent for ${timeoutMs / 1000} s` : errorMessage(error).trim();
    throw new ExplainedError(
      {
        what: `No container engine answers at ${quote(address.replace(/(\/\/[^:/@]*):[^/]*@/, "$1@"))} (${reason}).`,
        consequence: "Images cannot be built or run.",
        fix: fixFor(error, endpoint),
      },
      ExitCode.noEngine,
    );
  }
}

const LOCAL_ADDRESS = /^(unix:|npipe:|\w+:\/\/(localhost|127\.0\.0\.1|\[::1\])(:|$))/;
export const isLocal = ({ address }: Engine): boolean => LOCAL_ADDRESS.test(address);

/** On that store, Docker's default since 29, a name may stand for several architectures at once. */
export async function storesInContainerd({ docker }: Engine): Promise<boolean> {
  const { DriverStatus }: { DriverStatus?: string[][] } = await docker.info();
  return DriverStatus?.some(([, value]) => value?.startsWith("io.containerd.snapshotter")) ?? false;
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
