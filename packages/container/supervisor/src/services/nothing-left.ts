import { drainAllOutput } from "@baseimage-gui/programs";
import { listOffspring } from "../processes.ts";
import type { Supervisor } from "./supervisor.ts";

/** No event tells of an orphan's end. */
const ORPHAN_POLL_MS = 1000;

/** Ends the container when no process runs and none is to come. A service stopped on request may be started again. */
export function stopWhenNothingIsLeft(supervisor: Supervisor): void {
  let timer: NodeJS.Timeout | undefined;
  const check = (): void => {
    clearTimeout(timer);
    const allAreOver = [...supervisor.services.values()].every(({ state, isHeld }) => state === "stopped" && !isHeld);
    if (supervisor.phase !== "running" || !allAreOver) return;
    if (listOffspring().length > 0) {
      timer = setTimeout(check, ORPHAN_POLL_MS);
      return;
    }
    drainAllOutput();
    supervisor.context.log.info("no process is left, shutting down...");
    supervisor.shutDown(0);
  };
  supervisor.on("change", check);
}
