import type { ServiceState } from "@baseimage-gui/protocol/control";

import type { Policy } from "./definition.ts";

/**
 * - `waiting`: not launched yet
 * - `starting`: launched for the first time; the boot waits for it
 * - `running`
 * - `stopping`, `restarting`: told to end, to stay down or to come back
 * - `resting`: no process, and a timer runs: a respawn's delay, or an interval
 * - `stopped`: no process, and nothing planned
 */
export type State = ServiceState;

export type Event = "start" | "stop" | "restart" | "ready" | "tooSlow" | "succeeded" | "failed" | "due";

export type Action =
  | "launch"
  | "watchReadiness"
  | "terminate"
  | "reportStarted"
  | "reportStartFailure"
  | "reportRestart"
  | "reportOverrun"
  | "scheduleRespawn"
  | "scheduleInterval"
  | "cancelTimer"
  | "shutDown";

export type Step = [next: State, ...actions: Action[]];
type Rule = (policy: Policy) => Step;

const interval = (policy: Policy): Action[] => (policy.interval > 0 ? ["scheduleInterval"] : []);

const firstLaunch: Rule = (policy) =>
  policy.interval > 0 && !policy.sync
    ? ["running", "launch", "scheduleInterval", "reportStarted"]
    : ["starting", "launch", ...interval(policy), "watchReadiness"];

const launchAgain: Rule = (policy) => ["running", "cancelTimer", "reportRestart", "launch", ...interval(policy)];

const rest: Rule = (policy) => {
  if (policy.respawn) return ["resting", "scheduleRespawn"];
  return [policy.interval > 0 ? "resting" : "stopped"];
};

const ended: Rule = (policy) => (policy.shutdownOnTerminate ? ["stopped", "cancelTimer", "shutDown"] : rest(policy));

const failStart: Rule = (policy) => {
  const [next, ...actions] = policy.ignoreFailure ? rest(policy) : (["stopped", "cancelTimer"] as Step);
  return [next, ...actions, "reportStartFailure"];
};

const finishSync: Rule = (policy) => (policy.sync ? [...ended(policy), "reportStarted"] : failStart(policy));

const to =
  (...step: Step): Rule =>
  () =>
    step;
const _ = null;

/** Every state meets every event. `_` changes nothing. */
// biome-ignore format: a table
const RULES: Record<State, Record<Event, Rule | null>> = {
  waiting: {
    start: firstLaunch, restart: _, stop: to("stopped"),
    ready: _, tooSlow: _, succeeded: _, failed: _, due: _,
  },
  starting: {
    start: _, restart: _, stop: to("stopping", "cancelTimer", "terminate"),
    ready: to("running", "reportStarted"), tooSlow: to("running", "reportStartFailure"),
    succeeded: finishSync, failed: failStart, due: to("starting", "reportOverrun", "scheduleInterval"),
  },
  running: {
    start: _, restart: to("restarting", "cancelTimer", "terminate"), stop: to("stopping", "cancelTimer", "terminate"),
    ready: _, tooSlow: _, succeeded: ended, failed: ended, due: to("running", "reportOverrun", "scheduleInterval"),
  },
  stopping: {
    start: to("restarting"), restart: to("restarting"), stop: _,
    ready: _, tooSlow: _, succeeded: to("stopped"), failed: to("stopped"), due: _,
  },
  restarting: {
    start: _, restart: _, stop: to("stopping"),
    ready: _, tooSlow: _, succeeded: launchAgain, failed: launchAgain, due: _,
  },
  resting: {
    start: launchAgain, restart: launchAgain, stop: to("stopped", "cancelTimer"),
    ready: _, tooSlow: _, succeeded: _, failed: _, due: launchAgain,
  },
  stopped: {
    start: launchAgain, restart: launchAgain, stop: _,
    ready: _, tooSlow: _, succeeded: _, failed: _, due: _,
  },
};

export function step(state: State, event: Event, policy: Policy): Step {
  return RULES[state][event]?.(policy) ?? [state];
}

const LEAST_GAP_MS = 500;
const LONGEST_GAP_MS = 60_000;
/** A run shorter than this counts towards a crash loop. */
export const SHORT_RUN_MS = 5000;
export const SHORT_RUNS_TOLERATED = 4;

/** The least time from one launch to the next, after so many short runs in a row. */
export function respawnGap(shortRuns: number, longestMs = LONGEST_GAP_MS): number {
  return Math.min(LEAST_GAP_MS * 2 ** Math.max(0, shortRuns - SHORT_RUNS_TOLERATED), longestMs);
}
