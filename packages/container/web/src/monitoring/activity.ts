import { UNWATCHED, WATCHED } from "@baseimage-gui/protocol";

/** What /metrics reports. They start from 0 with each run of the web server. */
export const counters = {
  bytesToViewers: 0,
  bytesFromViewers: 0,
  logins: 0,
  failedLogins: { web: 0, VNC: 0 },
};

let watchers = 0;
let watchedAt = performance.now();
let isReporting = false;

export const unwatchedSeconds = (): number => (watchers > 0 ? 0 : Math.floor((performance.now() - watchedAt) / 1000));

/** Tells the supervisor from now on, which then wakes the application and puts it to sleep. */
export function reportPresence(): void {
  isReporting = true;
}

export const controlsSleep = (): boolean => isReporting;

/** Counts a viewer, or a call of the API, as looking. Returns what to call, once, when that is over. */
export function beginWatching(): () => void {
  if (++watchers === 1 && isReporting) console.log(WATCHED);
  return () => {
    watchedAt = performance.now();
    if (--watchers === 0 && isReporting) console.log(UNWATCHED);
  };
}
