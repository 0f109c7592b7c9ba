import { once } from "node:events";
import type { Readable } from "node:stream";
import { buffer } from "node:stream/consumers";
import { deserialize, serialize } from "node:v8";
import { spawnSealed } from "@baseimage-gui/programs";
import type { Order, Outcome } from "../filter/messages.ts";
import { formatOf } from "../formats.ts";
import { type Layout, leavesPagesAlone } from "../layout.ts";
import { Refusal } from "../refusal.ts";

const FILTER = "/opt/base/libexec/print-filter";
const FILTER_SECONDS = 45;

/** In a process of its own, so that a long document holds up no viewer and leaves no memory behind. */
async function runFilter(order: Order): Promise<Buffer> {
  // A job that was canceled while it waited its turn has lost its documents.
  if (order.documents.length === 0) return Buffer.alloc(0);
  const limit = { timeout: 1000 * FILTER_SECONDS, killSignal: "SIGKILL" } as const;
  const filter = spawnSealed([FILTER], ["pipe", "pipe", "ignore"], { ...limit, env: {} });
  filter.stdin?.on("error", () => {}).end(serialize(order));
  let outcome: Outcome;
  try {
    const [output] = await Promise.all([buffer(filter.stdout as Readable), once(filter, "close")]);
    outcome = deserialize(output);
  } catch {
    const how = filter.killed
      ? `took over ${FILTER_SECONDS} seconds`
      : `failed (${filter.signalCode ?? filter.exitCode})`;
    throw new Refusal("other", `Making the PDF ${how}.`, "Print fewer pages at once.");
  }
  if ("pdf" in outcome) return outcome.pdf;
  throw new Refusal(outcome.fault, outcome.what, outcome.fix);
}

let lastRun: Promise<unknown> = Promise.resolve();

/** One PDF that needs no rearranging stays as it is, byte for byte. Other jobs take turns at the filter. */
export async function makePdf(documents: Buffer[], layout: Layout): Promise<Buffer> {
  const formats = documents.map(formatOf);
  if (formats.join() === "application/pdf" && leavesPagesAlone(layout)) return documents[0] as Buffer;
  const run = lastRun.then(() => runFilter({ documents, layout }));
  lastRun = Promise.allSettled([run]).then(() => {});
  return run;
}
