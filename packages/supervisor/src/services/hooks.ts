import { existsSync } from "node:fs";
import { runScript } from "@baseimage-gui/programs";
import type { Context } from "../flavour.ts";
import { Log } from "../log.ts";
import type { ServiceDefinition } from "./definition.ts";

type Hook = "is_ready" | "kill" | "finish";

export function hasHook({ folder }: ServiceDefinition, hook: Hook): boolean {
  return existsSync(`${folder}/${hook}`);
}

/** Throws if the program cannot run. Its output shows in debug mode only. */
export function runHook(
  service: ServiceDefinition,
  hook: Hook,
  argument: number,
  context: Context,
  signal: AbortSignal,
): Promise<number> {
  return runScript(`${service.folder}/${hook}`, [String(argument)], {
    environment: context.environment,
    folder: service.folder,
    consequence: hook === "is_ready" ? "The service cannot become ready." : "It is skipped.",
    onLines: Log.debugging ? new Log(service.name).about(hook).lines : undefined,
    warn: context.log.warn,
    signal,
  });
}

/** `kill` and `finish` get SERVICES_GRACETIME, and their failure stops nothing. */
export async function runClosingHook(
  service: ServiceDefinition,
  hook: Hook,
  argument: number,
  context: Context,
): Promise<void> {
  if (!hasHook(service, hook)) return;
  const limit = AbortSignal.timeout(Math.max(context.settings.SERVICES_GRACETIME, 1000));
  await runHook(service, hook, argument, context, limit).catch((error) => context.log.failure(error));
  if (!limit.aborted) return;
  context.log.warn({
    what: `${service.folder}/${hook} ran for longer than SERVICES_GRACETIME.`,
    consequence: "It was killed.",
    fix: "Make it quicker, or raise SERVICES_GRACETIME.",
  });
}
