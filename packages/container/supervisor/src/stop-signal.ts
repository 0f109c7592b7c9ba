/** Aborts, with the signal's name as the reason, on SIGTERM or SIGINT. */
export function abortOnStopSignal(): AbortSignal {
  const controller = new AbortController();
  for (const name of ["SIGTERM", "SIGINT"] as const) process.on(name, () => controller.abort(name));
  // PID 1 forwards every signal. These would end this process, and the container, with nothing stopped in order.
  for (const name of ["SIGHUP", "SIGUSR1", "SIGUSR2"] as const) process.on(name, () => {});
  return controller.signal;
}
