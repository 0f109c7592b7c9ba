import { explain } from "@baseimage-gui/errors";
import { describeError } from "../log.ts";
import type { ServiceDefinition } from "./definition.ts";
import type { Ending } from "./service-process.ts";

export function describeEnding({ status, signal }: Ending): string {
  return signal ? `got signal ${signal}` : `with status ${status}`;
}

/** `ending` is undefined if the service is still running, but was not ready in time. */
export function describeStartFailure(service: ServiceDefinition, ending: Ending | undefined): string {
  if (ending?.refusal) return describeError(ending.refusal);
  const { folder } = service;
  const consequence = service.ignoreFailure ? "The start goes on without it." : "The container stops.";
  if (!ending) {
    const fix = `See its output above; if it is only slow, put more milliseconds in ${folder}/ready_timeout.`;
    return explain({ what: `It was not ready after ${service.readyTimeout} ms.`, consequence, fix });
  }
  const isOneShot = ending.status === 0 && !service.sync;
  return explain({
    what: `It exited (${describeEnding(ending)})${service.sync ? "" : " before it was ready"}.`,
    consequence,
    fix: isOneShot
      ? `Keep its program in the foreground; if it is meant to run once, add the empty file ${folder}/sync.`
      : "See its output above; CONTAINER_DEBUG=1 may show more.",
  });
}
