import { existsSync, readFileSync } from "node:fs";
import { Agent } from "node:https";
import { join } from "node:path";
import type Docker from "dockerode";
import type { Endpoint, Tls } from "./endpoint.ts";
import { sshAgent } from "./ssh.ts";

type Options = Docker.DockerOptions & { agent?: object };

function tlsOptions({ folder, verify }: Tls): Options {
  const [ca, cert, key] = ["ca.pem", "cert.pem", "key.pem"]
    .map((name) => join(folder, name))
    .map((file) => (existsSync(file) ? readFileSync(file) : undefined));
  return { protocol: "https", agent: new Agent({ ca, cert, key, rejectUnauthorized: verify }) };
}

function optionsFor({ address = "unix://", tls }: Endpoint): Options {
  const [, socketPath] = /^(?:unix|npipe):\/\/(.*)/.exec(address) ?? [];
  if (socketPath !== undefined) return socketPath ? { socketPath } : {};
  const url = new URL(address.includes("//") ? address : `tcp://${address}`);
  if (url.protocol === "ssh:") return { protocol: "http", host: "engine.invalid", agent: sshAgent(url) };
  if (!["tcp:", "http:", "https:"].includes(url.protocol)) throw new Error(`${url.protocol}// is not supported`);
  const defaultPort = url.protocol === "tcp:" ? (tls ? 2376 : 2375) : undefined;
  const host = url.hostname.replace(/^\[(.*)\]$/, "$1");
  return { protocol: "http", host, port: url.port || defaultPort, ...(tls && tlsOptions(tls)) };
}

export async function clientFor(endpoint: Endpoint): Promise<Docker> {
  // Loading it takes most of the command's start, which those that need no engine are spared.
  const Client = (await import("dockerode")).default;
  const options = optionsFor(endpoint);
  // With DOCKER_HOST set, dockerode reads the variables itself, by other rules than Docker's.
  const { DOCKER_HOST } = process.env;
  delete process.env.DOCKER_HOST;
  try {
    return new Client(options);
  } finally {
    if (DOCKER_HOST !== undefined) process.env.DOCKER_HOST = DOCKER_HOST;
  }
}
