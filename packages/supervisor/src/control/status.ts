import { writeFileAtomically } from "@baseimage-gui/files";
import { tryTo } from "../boot/folders.ts";
import type { Supervisor } from "../services/supervisor.ts";
import { type ServiceStatus, STATUS_FILE, type Status } from "./protocol.ts";

function currentStatus({ phase, definitions, services }: Supervisor): Status {
  const rows = [...definitions.values()].flatMap(({ name, disabled }): ServiceStatus[] => {
    const service = services.get(name);
    if (!service)
      return disabled ? [{ name, state: "disabled", pid: null, since: null, restarts: 0, exitStatus: null }] : [];
    const { state, pid = null, changedAt, launches, lastEnding, definition } = service;
    const restarts = definition.interval > 0 ? 0 : Math.max(0, launches - 1);
    return [{ name, state, pid, since: changedAt.toISOString(), restarts, exitStatus: lastEnding?.status ?? null }];
  });
  return { phase, services: rows };
}

export function publishStatus(supervisor: Supervisor): void {
  let isPending = false;
  supervisor.on("change", () => {
    if (isPending) return;
    isPending = true;
    setImmediate(() => {
      isPending = false;
      tryTo(supervisor.context, () => writeFileAtomically(STATUS_FILE, JSON.stringify(currentStatus(supervisor))));
    });
  });
}
