import { existsSync } from "node:fs";
import { runScript } from "@baseimage-gui/programs";
import { standingOf } from "../built-ins/stand-in.ts";
import type { Context } from "../flavour.ts";
import { Log } from "../log.ts";
import type { ServiceDefinition } from "./definition.ts";

export const SHORTEST_HOOK_LIMIT_MS = 1000;

type Hook = "is_ready" | "kill" | "finish";

export function hasHook({ folder }: ServiceDefinition, hook: Hook): boolean {
  return existsSync(`${folder}/${hook}`) && standingOf(`${folder}/${hook}`).is !== "untouched";
}

/** Throws if the program cannot run. Its output shows in debug mode only. */
export function runHook(
  service: ServiceDefinition,
  hook: Hook,
  args: string[],
  context: Context,
  signal: AbortSignal,
): Promise<number> {
  return runScript(`${service.folder}/${hook}`, args, {
    environment: context.environment,
    folder: service.folder,
    consequence: hook === "is_ready" ? "The service cannot become ready." : "It is skipped.",
    onLines: Log.debugging || service.finish ? new Log(service.name).about(hook).lines : undefined,
    warn: context.log.warn,
    signal,
  });
}

/** The failure of `kill` or `finish` stops nothing. */
export async function runClosingHook(
  service: ServiceDefinition,
  hook: Hook,
  args: string[],
  context: Context,
  timeLeftMs: number,
): Promise<void> {
  if (!hasHook(service, hook)) return;
  const limitMs = service.finish?.limitMs ?? Math.max(timeLeftMs, SHORTEST_HOOK_LIMIT_MS);
  const limit = AbortSignal.timeout(limitMs);
  await runHook(service, hook, args, context, limit).catch((error) => context.log.failure(error));
  if (!limit.aborted) return;
  const what = `${service.folder}/${hook} ran for more than ${limitMs} ms.`;
  context.log.warn({ what, consequence: "It was killed.", fix: "Make it quicker, or raise the limit." });
}
