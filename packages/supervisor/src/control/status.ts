import { writeFileAtomically } from "@baseimage-gui/files";
import { tryTo } from "../boot/folders.ts";
import type { Service } from "../services/service.ts";
import type { Supervisor } from "../services/supervisor.ts";
import { isDown } from "./health.ts";
import { type ServiceStatus, STATUS_FILE, type Status } from "./protocol.ts";

function describe({ name, state, isAsleep, pid, changedAt, launches, lastEnding, definition }: Service): ServiceStatus {
  return {
    name,
    state: isAsleep && state === "stopped" ? "asleep" : state,
    pid: pid ?? null,
    since: changedAt.toISOString(),
    restarts: definition.interval > 0 ? 0 : Math.max(0, launches - 1),
    exitStatus: isAsleep ? null : (lastEnding?.status ?? null),
  };
}

function currentStatus({ phase, definitions, services }: Supervisor): Status {
  const off = { state: "disabled", pid: null, since: null, restarts: 0, exitStatus: null } as const;
  const disabled = [...definitions.values()].filter((definition) => definition.disabled);
  return {
    phase,
    since: new Date(performance.timeOrigin).toISOString(),
    isUp: phase === "running" && ![...services.values()].some(isDown),
    services: [...[...services.values()].map(describe), ...disabled.map(({ name }) => ({ name, ...off }))],
  };
}

export function publishStatus(supervisor: Supervisor): void {
  let isPending = false;
  const write = (): void => {
    isPending = false;
    tryTo(supervisor.context, () => writeFileAtomically(STATUS_FILE, JSON.stringify(currentStatus(supervisor))));
  };
  supervisor.on("change", () => {
    if (!isPending) setImmediate(write);
    isPending = true;
  });
}
