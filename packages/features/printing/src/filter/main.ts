// Makes one PDF of a job's documents. The web server starts it for each job that needs it.

import { readSync, writeFileSync } from "node:fs";
import { json } from "node:stream/consumers";
import { errorMessage, quote } from "@baseimage-gui/errors";
import { preferForOomKill } from "@baseimage-gui/memory";
import { noRoom, Refusal } from "../refusal.ts";
import { compose } from "./compose.ts";
import type { Order, Outcome } from "./messages.ts";

const [DOCUMENTS, PDF] = [3, 4];
const UNICODE_FONT = "/opt/base/share/fonts/DejaVuSans.ttf";

function explainFailure(error: unknown): Outcome {
  if (error instanceof Refusal) return { fault: error.fault, ...error.explanation };
  if (error instanceof Error && "syscall" in error) return explainFailure(noRoom(error));
  const what = `The document is damaged or encrypted: ${quote(errorMessage(error))}.`;
  return { fault: "other", what, fix: "Open it in an application, and print from there." };
}

async function makePdf({ documentLengths, layout }: Order): Promise<Outcome> {
  let position = 0;
  const documents = documentLengths.map((length) => () => {
    const bytes = Buffer.alloc(length);
    position += readSync(DOCUMENTS, bytes, { position });
    return bytes;
  });
  const pdf = await compose(documents, layout, UNICODE_FONT);
  writeFileSync(PDF, pdf);
  return { length: pdf.length };
}

// Memory can run out between two of the web server's looks at it.
preferForOomKill();
// A library's remarks must not end up in the answer.
console.log = console.error;
void json(process.stdin)
  .then((order) => makePdf(order as Order))
  .catch(explainFailure)
  .then((outcome) => process.stdout.write(JSON.stringify(outcome)));
