/** What decides a service's course, as far as the state machine is concerned. */
export interface Policy {
  sync: boolean;
  respawn: boolean;
  /** In seconds; 0 for none. */
  interval: number;
  ignoreFailure: boolean;
  shutdownOnTerminate: boolean;
}

export interface ServiceDefinition extends Policy {
  name: string;
  folder: string;
  disabled: boolean;
  /** Undefined for a group. */
  run: string | undefined;
  params: string[];
  /** Replaces the inherited environment. */
  environment: Record<string, string> | undefined;
  environmentExtra: Record<string, string>;
  uid: number;
  gid: number;
  groups: number[];
  umask: number;
  priority: number;
  workdir: string;
  minRunningTime: number;
  readyTimeout: number;
  /** The services that start first, with groups resolved to their members. */
  dependencies: string[];

  // No file in /etc/services.d sets the rest.

  /** Arguments that follow `params`. */
  usersParams?: string[];
  /** It is built in, and no packager has changed it. Its start and its stop are logged only if they go wrong. */
  isRoutine?: boolean;
  /** Takes the place of a `workdir` that its user cannot enter. */
  spareWorkdir?: string;
  /** It is ready once it prints such a line, on its output or descriptor 3. The line is logged only if `logsReadyLine`. */
  readyLine?: RegExp;
  logsReadyLine?: boolean;
  /** Finds out by trying whether it is ready. A packager's `run` or `params` may leave out the ready line. */
  probe?(signal: AbortSignal): Promise<unknown>;
  hasOwnRun?: boolean;
  /** A packager has replaced or deleted its built-in arguments. */
  hasOwnParams?: boolean;
  /** Adds to a packager's arguments what it cannot do without. */
  completeParams?(params: string[]): string[];
  /** Lines of its output that mean nothing to a user. They show in debug mode. */
  noise?: RegExp;
  /** Lines that it prints at every good start. They count as noise while it `isRoutine`. */
  routineLines?: RegExp;
  /** Before every launch: the place to remove a stale socket. */
  prepare?(): void;
  /** Examines each new process that has printed `readyLine`, before it counts as ready. Rejects to stop the container. */
  inspect?(signal: AbortSignal): Promise<void>;
  /** After every launch, once `readyLine` has come. */
  onReady?(): void;
  /** Runs again whenever this service has come back. */
  repeatsAfter?: string;
  /** The container is unhealthy while this service is down, or this check rejects. */
  checkHealth?(signal: AbortSignal): Promise<void>;
  /** On a stop it gets all of SERVICES_GRACETIME before what it depends on is stopped. */
  savesOnStop?: boolean;
  /** If its program hands over to another and exits with 0, the service goes on as that one. */
  isFollowed?: boolean;
  /** Tells its processes from those of other followed services. The application has none. */
  mark?: number;
  /** What its program leaves behind, such as an agent, runs on until the container stops. */
  keepsHelpers?: boolean;
  /** When the desktop last got a new window, by `performance.now()`. */
  lastWindowAt?(): number;
  mayDumpCore?: boolean;
  /** It is left stopped until someone asks for it. */
  startsStopped?: boolean;
  /** Called once the start is over. Asleep, a service is stopped, and yet healthy. `startsStopped` then means asleep. */
  manageSleep?(switches: { sleep(reason: string): void; wake(): void }): void;
  /** Sees each line of its output first, and returns true for one that is not to be logged. */
  intercept?(line: string): boolean;
  /** A shorter limit on the gap between launches in a crash loop. */
  longestGapMs?: number;
  /** Its `finish` program's arguments and time limit, in place of the status and SERVICES_GRACETIME. */
  finish?: { args(status: number, signal: NodeJS.Signals | undefined): string[]; limitMs?: number };
  /** It has the container's own input and output, and this process's identity. `run` is looked up on PATH. */
  onConsole?: boolean;
  /** Told of each new process, and of its end. */
  onProcess?(pid: number | undefined): void;
  /** Throws if it can never start, which stops the container with that error's code. */
  verify?(service: ServiceDefinition): void;
}
