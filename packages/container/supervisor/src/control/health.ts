import { errorMessage } from "@baseimage-gui/errors";
import type { Reply } from "@baseimage-gui/protocol/control";
import type { Service } from "../services/service.ts";
import type { Supervisor } from "../services/supervisor.ts";

const CHECK_LIMIT_MS = 5000;

export function isDown({ definition, pid, isAsleep }: Service): boolean {
  return definition.checkHealth !== undefined && pid === undefined && !isAsleep;
}

async function findFault(service: Service): Promise<string[]> {
  const { name, state, definition } = service;
  if (isDown(service)) return [`service '${name}' is down (${state}).`];
  try {
    await definition.checkHealth?.(AbortSignal.timeout(CHECK_LIMIT_MS));
    return [];
  } catch (error) {
    return [`service '${name}' does not answer (${errorMessage(error)}).`];
  }
}

export async function checkHealth({ phase, services }: Supervisor): Promise<Reply> {
  if (phase !== "running") return { ok: false, message: `The container is ${phase}.` };
  const faults = (await Promise.all([...services.values()].map(findFault))).flat();
  return { ok: faults.length === 0, message: faults.join(" ") || "healthy" };
}
