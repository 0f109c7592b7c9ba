import { existsSync } from "node:fs";
import type { Command } from "commander";
import { CACHE_REPOSITORY } from "../build/session.ts";
import { findEngine, provideEngine } from "../engine/choose.ts";
import { sharedData } from "../private-engine/lease.mjs";
import { createProgress } from "./display.ts";
import { subcommand } from "./options.ts";
import { printResult } from "./outcome.ts";

export function addClean(program: Command, signal: AbortSignal): void {
  subcommand(program, "clean", "remove the intermediate images that builds keep", ["clean"]).action(
    async ({ json }) => {
      // A private engine that has never run has nothing to remove.
      const { docker } = await (existsSync(sharedData())
        ? provideEngine(createProgress(false), signal)
        : findEngine(signal));
      // Podman gives every name a registry.
      const isOurs = (name: string): boolean =>
        name.replace(/^(localhost|docker\.io\/library)\//, "").startsWith(`${CACHE_REPOSITORY}:`);
      const names = (await docker.listImages()).flatMap(({ RepoTags }) => RepoTags ?? []).filter(isOurs);
      const result: Record<"removed" | "inUse", string[]> = { removed: [], inUse: [] };
      const stages = await docker.listImages({ filters: { dangling: ["true"], label: ["baseimage-gui.stage"] } });
      for (const name of [...names, ...stages.map(({ Id }) => Id)]) {
        try {
          await docker.getImage(name).remove();
          result.removed.push(name);
        } catch (error) {
          if ((error as { statusCode?: number }).statusCode !== 409) throw error;
          result.inUse.push(name);
        }
      }
      printResult(json, result, `Removed ${result.removed.length} images; containers use ${result.inUse.length} more.`);
    },
  );
}
