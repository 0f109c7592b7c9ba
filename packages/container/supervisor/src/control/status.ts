import { closeSync, constants, fstatSync, openSync, rmSync, writeSync } from "node:fs";
import { writeFileAtomically } from "@baseimage-gui/files";
import { type ServiceStatus, STATUS_FILE, type Status } from "@baseimage-gui/protocol/control";
import { tryTo } from "../boot/folders.ts";
import type { Service } from "../services/service.ts";
import type { Supervisor } from "../services/supervisor.ts";
import { isDown } from "./health.ts";

const RETRY_MS = 1000;

function describe(service: Service): ServiceStatus {
  const { name, state, isAsleep, isFailing, pid, changedAt, launches, lastEnding, definition } = service;
  return {
    name,
    state: isAsleep && state === "stopped" ? "asleep" : state,
    pid: pid ?? null,
    since: changedAt.toISOString(),
    restarts: definition.interval > 0 ? 0 : Math.max(0, launches - 1),
    exitStatus: isAsleep ? null : (lastEnding?.status ?? null),
    ...(isFailing && { isFailing }),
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

/** A full /tmp takes no new file, but the old one has its room. Spaces cover what is left of the old text. */
function overwrite(text: string): void {
  const descriptor = openSync(STATUS_FILE, constants.O_WRONLY | constants.O_NOFOLLOW | constants.O_NONBLOCK);
  try {
    const { size, uid } = fstatSync(descriptor);
    const bytes = Buffer.from(text.padEnd(size));
    if (uid !== process.geteuid?.() || writeSync(descriptor, bytes) < bytes.length) throw new Error("not written");
  } finally {
    closeSync(descriptor);
  }
}

/** Readers find the present status or none, never an old one. */
function writeStatus(text: string): boolean {
  for (const write of [() => writeFileAtomically(STATUS_FILE, text), () => overwrite(text)]) {
    try {
      write();
      return true;
    } catch {
      // The next way may work.
    }
  }
  rmSync(STATUS_FILE, { force: true });
  return false;
}

export function publishStatus(supervisor: Supervisor): void {
  let isPending = false;
  let retry: NodeJS.Timeout | undefined;
  const write = (): void => {
    isPending = false;
    clearTimeout(retry);
    tryTo(supervisor.context, () => {
      if (!writeStatus(JSON.stringify(currentStatus(supervisor)))) retry = setTimeout(write, RETRY_MS);
    });
  };
  supervisor.on("change", () => {
    if (!isPending) setImmediate(write);
    isPending = true;
  });
}
