import { type Explanation, explain } from "@baseimage-gui/errors";
import type { DesktopFailure } from "@baseimage-gui/protocol";
import { DesktopError } from "@baseimage-gui/session/errors";
import { NOTHING_DONE } from "@baseimage-gui/web";

/** fastify answers with the status and `{ message }`. */
export function failure(statusCode: number, explanation: Explanation): Error {
  return Object.assign(new Error(explain(explanation)), { statusCode });
}

export const badInput = (what: string, fix: string, status = 400): Error =>
  failure(status, { what, consequence: NOTHING_DONE, fix });

const STATUS: Record<DesktopFailure, number> = { down: 503, forbidden: 403, silent: 504, excessive: 409, gone: 404 };

export const withStatus = (error: unknown): unknown =>
  error instanceof DesktopError ? failure(STATUS[error.failure], error.explanation) : error;

export const objectOf = (properties: Record<string, object>, required = Object.keys(properties)): object => ({
  type: "object",
  properties,
  required,
});

export const DONE = { 204: { type: "null", description: "Done." } };
export const PNG = { schema: { type: "string", format: "binary" } };

/** The reason to give up a call whose answer no one will read. Its status keeps it out of the error log. */
export const CALLER_LEFT = Object.assign(new Error("The caller has left."), { statusCode: 499 });
