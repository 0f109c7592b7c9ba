// What the supervisor says to other programs, and takes from them.

export type ServiceState = "waiting" | "starting" | "running" | "stopping" | "restarting" | "resting" | "stopped";

/** One JSON line each way. Only root and the group `cinit` may connect. */
export const CONTROL_SOCKET = "/tmp/.cinit.sock";
/** A `Status`, for anyone to read. It is replaced, atomically, on every change. */
export const STATUS_FILE = "/tmp/.cinit-status.json";
export const CINIT_GROUP = 72;

export const ORDERS = ["start", "stop", "restart"] as const;
export type Order = (typeof ORDERS)[number];

export type Request = { command: Order; name: string } | { command: "health" };
export interface Reply {
  ok: boolean;
  message: string;
}

export interface ServiceStatus {
  name: string;
  state: ServiceState | "disabled" | "asleep";
  pid: number | null;
  /** When it entered this state, in ISO 8601. */
  since: string | null;
  restarts: number;
  /** How its last process ended, while it has none. */
  exitStatus: number | null;
  /** It keeps ending, and waits longer and longer for its next launch. */
  isFailing?: true;
}

export interface Status {
  phase: "starting" | "running" | "stopping";
  /** When the container started, in ISO 8601. */
  since: string;
  /** It has started, and no service that counts for its health is down. */
  isUp: boolean;
  services: ServiceStatus[];
}

/** In the log of a desktop that waits for its /config, and when the wait is over. `baseimage-gui run` looks for them. */
export const VOLUME_IN_USE = "is using this /config.";
export const VOLUME_FREED = "the other desktop has stopped, and this one starts.";
