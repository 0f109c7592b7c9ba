// The private engine stops with the last command that uses it. For a detached container, this one stays behind.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { ExplainedError } from "@baseimage-gui/errors";
import type { Command } from "commander";
import { findEngine } from "../engine/choose.ts";
import { sharedAddress } from "../private-engine/lease.mjs";

const HOLD = "hold-engine-for";

/** Resolves once that process has its own lease. */
export async function holdEngineFor(container: string): Promise<void> {
  const holder = spawn(process.execPath, [process.argv[1] as string, HOLD, container], {
    cwd: "/",
    detached: true,
    env: { ...process.env, DOCKER_HOST: sharedAddress() },
    stdio: ["ignore", "pipe", "ignore"],
  });
  const holds = await Promise.race([
    once(holder.stdout, "data").then(() => true),
    once(holder, "close").then(() => false),
  ]);
  holder.stdout.destroy();
  holder.unref();
  if (holds) return;
  throw new ExplainedError({
    what: "The private engine could not be kept running.",
    consequence: "The container has been removed.",
    fix: "Leave out --detach.",
  });
}

export function addEngineHolder(program: Command, signal: AbortSignal): void {
  program.command(`${HOLD} <container>`, { hidden: true }).action(async (id: string) => {
    const { docker } = await findEngine(signal);
    console.log("holding");
    await docker.getContainer(id).wait({ abortSignal: signal });
  });
}
