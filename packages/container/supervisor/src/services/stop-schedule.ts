// When each part of the container's stop is due at the latest, so that all of it fits into SERVICES_GRACETIME.

/** But for `turnsMs`, these are times on the clock of `performance.now()`. */
export interface StopSchedule {
  /** How long, in all, services wait for others that do not depend on them. */
  turnsMs: number;
  /** A service is stopped out of turn, unless one that is still saving needs it. */
  servicesDue: number;
  /** Everything has had its SIGTERM, but for the built-in services, which save nothing. */
  allDue: number;
  /** A service that is still running gets a second SIGTERM. */
  lastCall: number;
  /** SIGKILL. */
  deadline: number;
}

export function scheduleStop(graceMs: number): StopSchedule {
  const began = performance.now();
  const after = (share: number): number => began + share * graceMs;
  return {
    turnsMs: 0.1 * graceMs,
    servicesDue: after(0.5),
    allDue: after(0.8),
    lastCall: after(0.97),
    deadline: after(1),
  };
}

export const timeUntil = (moment: number): number => Math.max(0, Math.round(moment - performance.now()));
