// A command that is killed cannot remove its container, which would run on and hold the application's files. A
// process that outlives the command does so instead, when its input ends.
import { type ChildProcess, spawn } from "node:child_process";
import { text } from "node:stream/consumers";
import type { Command } from "commander";
import { STOP_SECONDS } from "../container/trial.ts";
import { findEngine } from "../engine/choose.ts";
import { unlessMissing } from "../engine/connect.ts";

const SWEEP = "remove-after-input";

export function leaveSweeper(container: string): ChildProcess {
  const command = [process.argv[1] as string, SWEEP, container];
  return spawn(process.execPath, command, { detached: true, stdio: ["pipe", "ignore", "ignore"] }).on(
    "error",
    () => {},
  );
}

export function addSweeper(program: Command): void {
  program.command(`${SWEEP} <container>`, { hidden: true }).action(async (id: string) => {
    const container = (await findEngine()).docker.getContainer(id);
    await text(process.stdin);
    await container.stop({ t: STOP_SECONDS }).catch(() => {});
    await container.remove({ force: true, v: true }).catch(unlessMissing);
  });
}
