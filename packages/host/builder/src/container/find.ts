import type { Engine } from "../engine/connect.ts";
import { Trial } from "./trial.ts";

export const FIND = "/opt/base/libexec/find";

/** Runs a command as root in an image, without its init system and the network. Gives all that it printed. */
export function runBare(engine: Engine, image: string, binds: string[], command: string[]): Promise<string[]> {
  const settings = {
    Image: image,
    User: "0:0",
    Env: ["LD_PRELOAD=", "LD_LIBRARY_PATH="],
    Entrypoint: command.slice(0, 1),
    Cmd: command.slice(1),
    HostConfig: { NetworkMode: "none", Binds: binds },
  };
  return Trial.use(engine, settings, async (trial) => {
    const lines: string[] = [];
    await trial.start((line) => lines.push(line));
    await trial.exited;
    return lines;
  });
}

/** It prints those of these absolute paths that exist, among complaints about the others. */
export const listExisting = (paths: string[]): string[] => [FIND, ...paths, "-maxdepth", "0", "-printf", "%p\\n"];
