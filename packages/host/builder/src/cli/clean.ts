import { existsSync } from "node:fs";
import type { Command } from "commander";
import { isCacheName, STAGE_LABEL } from "../build/session.ts";
import { findEngine, provideEngine } from "../engine/choose.ts";
import { sharedData } from "../private-engine/lease.mjs";
import { removeUnlessUsed } from "../update/leftovers.ts";
import { createProgress } from "./display.ts";
import { subcommand } from "./options.ts";
import { printResult } from "./outcome.ts";

export function addClean(program: Command, signal: AbortSignal): void {
  subcommand(program, "clean", "remove the intermediate images that builds keep", ["clean"]).action(
    async ({ json }) => {
      // A private engine that has never run has nothing to remove.
      const engine = await (existsSync(sharedData())
        ? provideEngine(createProgress(false), signal)
        : findEngine(signal));
      const { docker } = engine;
      const names = (await docker.listImages()).flatMap(({ RepoTags }) => RepoTags ?? []).filter(isCacheName);
      const result: Record<"removed" | "inUse", string[]> = { removed: [], inUse: [] };
      const stages = await docker.listImages({ filters: { dangling: ["true"], label: [STAGE_LABEL] } });
      for (const name of [...names, ...stages.map(({ Id }) => Id)]) {
        result[(await removeUnlessUsed(engine, name)) ? "removed" : "inUse"].push(name);
      }
      printResult(json, result, `Removed ${result.removed.length} images; containers use ${result.inUse.length} more.`);
    },
  );
}
