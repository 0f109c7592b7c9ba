import type { FastifyRequest } from "fastify";
import type { Input } from "../input.ts";
import { type Checkpoint, withWatchdog } from "../watchdog.ts";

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
}

export type NoArguments = Record<never, never>;

export interface Call {
  checkpoint: Checkpoint;
  input: Input;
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

/** `args` have passed the action's schema. `signal` gives the call up. */
export function perform(
  action: AnyAction,
  args: unknown,
  { request, input, signal }: { request: FastifyRequest; input: Input; signal?: AbortSignal },
): Promise<Outcome> {
  return withWatchdog(request, (watchdog) => {
    const checkpoint = (): void => {
      signal?.throwIfAborted();
      watchdog();
    };
    return action.run(args as never, { checkpoint, input });
  });
}
