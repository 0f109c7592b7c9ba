// What the application's user may ask of the supervisor. It gains nothing but the application's surroundings.

/** One JSON line each way. It belongs to the application's user. */
export const LAUNCH_SOCKET = "/tmp/.cinit-app.sock";
/** Of a request, in bytes. */
export const LAUNCH_REQUEST_LIMIT = 128 * 1024;
/** So many programs that were started in this way may run at once. */
export const MOST_LAUNCHED = 32;
/** How long a request waits for the container and the application to start. */
export const START_WAIT_SECONDS = 60;

export const PASS_ARGUMENTS_ON = 'Put "$@" after the application\'s command there, as in: exec PROGRAM "$@"';

export type LaunchRequest =
  | { command: "describe" | "start" | "restart" }
  /** Runs the start script once more, with these paths and URLs. */
  | { command: "open"; words: string[] }
  /** Runs any program, with its arguments. */
  | { command: "run"; words: string[]; folder: string };

export type LaunchRefusal =
  /** No supervisor answers. */
  | "unreachable"
  | "notAllowed"
  | "notReady"
  | "stopping"
  | "noApplication"
  | "ignoresArguments"
  | "tooMany"
  | "tooLong"
  | "failed";

export interface LaunchReply {
  refusal?: LaunchRefusal;
  /** For "describe". */
  user?: { uid: number; gid: number; groups: number[] };
  /** The script that drops its arguments. */
  script?: string | undefined;
  /** For "failed": how the program ended, and its last lines. */
  status?: number;
  output?: string[];
}

/** A mistyped "notes:2.txt" is no URL, so a scheme needs "//", or to be a known one that never has it. */
export const URL_START = /^([a-z][a-z\d+.:-]*:\/\/|(about|geo|magnet|mailto|matrix|news|sips?|tel|urn|xmpp):)/i;
