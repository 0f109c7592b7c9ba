import { type Explanation, explain } from "@baseimage-gui/errors";
import type { Session } from "@baseimage-gui/session/session";
import { desktop, NOTHING_DONE } from "@baseimage-gui/web";

/** fastify answers with the status and `{ message }`. */
export function failure(statusCode: number, explanation: Explanation): Error {
  return Object.assign(new Error(explain(explanation)), { statusCode });
}

export const badInput = (what: string, fix: string, status = 400): Error =>
  failure(status, { what, consequence: NOTHING_DONE, fix });

export async function reachDesktop(): Promise<Session> {
  await desktop.start();
  if (desktop.session) return desktop.session;
  throw failure(503, {
    what: "The X server is down.",
    consequence: NOTHING_DONE,
    fix: "Try again in a moment.",
  });
}

export const objectOf = (properties: Record<string, object>, required = Object.keys(properties)): object => ({
  type: "object",
  properties,
  required,
});

export const DONE = { 204: { type: "null", description: "Done." } };
export const PNG = { schema: { type: "string", format: "binary" } };

/** The reason to give up a call whose answer no one will read. Its status keeps it out of the error log. */
export const CALLER_LEFT = Object.assign(new Error("The caller has left."), { statusCode: 499 });
