// Makes one PDF of a job's documents. The web server starts it for each job that needs it.
import { buffer } from "node:stream/consumers";
import { deserialize, serialize } from "node:v8";
import { errorMessage, quote } from "@baseimage-gui/errors";
import { Refusal } from "../refusal.ts";
import { compose } from "./compose.ts";
import type { Outcome } from "./messages.ts";

const UNICODE_FONT = "/opt/base/share/fonts/DejaVuSans.ttf";

function explainFailure(error: unknown): Outcome {
  if (error instanceof Refusal) return { fault: error.fault, ...error.explanation };
  const what = `The document is damaged or encrypted: ${quote(errorMessage(error))}.`;
  return { fault: "other", what, fix: "Open it in an application, and print from there." };
}

// A library's remarks must not end up in the answer.
console.log = console.error;
void buffer(process.stdin)
  .then(async (order): Promise<Outcome> => ({ pdf: Buffer.from(await compose(deserialize(order), UNICODE_FONT)) }))
  .catch(explainFailure)
  .then((outcome) => process.stdout.write(serialize(outcome)));
