import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { installEngine } from "../../packages/host/builder/src/private-engine/install.mjs";
import { joinEngine, startEngine } from "../../packages/host/builder/src/private-engine/lease.mjs";
import { hasCommand } from "./host.mjs";
import { caller } from "./run.mjs";

/** @import { Kind } from "../../packages/host/builder/src/private-engine/lease.mjs" */
/** @import { AtEnd } from "./run.mjs" */

/** Asks the builder, which knows every way to reach an engine. It must have been built. */
export function machineEngineAnswers() {
  const { stdout } = spawnSync(process.execPath, ["dist/host/baseimage-gui.mjs", "doctor", "--json"]);
  /** @type {{ findings: { name: string, status: string, isPrivate?: boolean }[] }} */
  const { findings } = JSON.parse(String(stdout));
  return findings.some(({ name, status, isPrivate }) => name === "engine" && status === "ok" && !isPrivate);
}

function hasSocketOrContext() {
  const config = process.env.DOCKER_CONFIG ?? join(homedir(), ".docker");
  return ["/var/run/docker.sock", join(config, "run"), join(config, "contexts")].some((path) => existsSync(path));
}

/** Installs the engine if it can be told, before anything is built, that there is none. */
export async function installEngineEarly() {
  if (process.env.DOCKER_HOST || hasCommand("dockerd") || process.platform !== "linux" || hasSocketOrContext()) return;
  await installEngine(caller);
}

/**
 * Points DOCKER_HOST at a private engine, and keeps that running until the end.
 * @param {Kind} kind
 * @param {AtEnd} atEnd
 */
export async function usePrivateEngine(kind, atEnd) {
  let lease = kind === "shared" ? await joinEngine(caller.signal) : undefined;
  if (!lease) {
    await installEngine(caller);
    lease = await startEngine(kind, caller);
  }
  atEnd(lease.release);
  process.env.DOCKER_HOST = lease.address;
  for (const name of ["DOCKER_CERT_PATH", "DOCKER_TLS", "DOCKER_TLS_VERIFY"]) delete process.env[name];
}
