import type { FileAccess } from "@baseimage-gui/file-manager/access";
import type { ClipboardAccess } from "@baseimage-gui/session/clipboard-access";
import type { Desktop } from "@baseimage-gui/session/desktop";
import type { FastifyRequest } from "fastify";
import type { AgentPause } from "../agent-pause.ts";
import type { Input } from "../input.ts";
import type { Checkpoint, Watchdog } from "../watchdog.ts";

/** The JSON Schema of one argument. */
export interface Property {
  type: "string" | "integer" | "boolean";
  description: string;
  [keyword: string]: unknown;
}

export interface Picture {
  png: Buffer;
  /** For a screenshot: what to pass back in order to point at its pixels, and the same in words. */
  view?: string;
  caption?: string;
}

/** A route answers with the picture if there is one, else with the data, else with 204. A tool gives both. */
export interface Outcome {
  data?: object;
  picture?: Picture;
  /** Stands for the data `{ text }`, of which a route holds no more than a piece at a time. */
  text?: Buffer;
}

export type NoArguments = Record<never, never>;

/** What all calls work with. */
export interface Automation {
  desktop: Desktop;
  clipboard: ClipboardAccess;
  input: Input;
  pause: AgentPause;
  watchdog: Watchdog;
  /** Undefined while the file manager is off. */
  files: FileAccess | undefined;
}

export interface Call extends Automation {
  checkpoint: Checkpoint;
  callerLeft: AbortSignal;
}

/** Something that a program can do. Its route and its tool are both made from this. */
export interface Action<Args> {
  /** The tool's. Without one, there is only the route. */
  name?: string;
  title: string;
  description: string;
  /** GET takes the arguments from the query, and the others from a JSON body. */
  route: { method: "GET" | "POST" | "PUT"; url: string; response: object; bodyLimit?: number };
  properties: { [Name in keyof Args]-?: Property };
  required?: string[];
  /** Whether it only looks, changes something that is easily changed back, or may lose the user's work. */
  effect: "reads" | "adjusts" | "changes";
  run(args: Args, call: Call): Promise<Outcome>;
}

export type AnyAction = Omit<Action<never>, "properties"> & { properties: Record<string, Property> };

export const schemaOf = ({ properties, required = [] }: AnyAction) => ({
  type: "object" as const,
  properties,
  required,
});

export interface Caller {
  request: FastifyRequest;
  callerLeft: AbortSignal;
  /** Input that has begun is finished although the caller has left, since half a text is worse than all. */
  finishesInput?: boolean;
}

/** `args` have passed the action's schema. */
export function perform(action: AnyAction, args: unknown, automation: Automation, caller: Caller): Promise<Outcome> {
  const { request, callerLeft, finishesInput } = caller;
  return automation.watchdog.run(request.visitor, (checkWatchdog) => {
    const checkpoint = (): void => {
      if (!finishesInput || action.effect === "reads") callerLeft.throwIfAborted();
      checkWatchdog();
    };
    return action.run(args as never, { ...automation, checkpoint, callerLeft });
  });
}
