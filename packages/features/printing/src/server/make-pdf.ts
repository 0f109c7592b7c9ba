import { once } from "node:events";
import { readdir, readFile } from "node:fs/promises";
import type { Readable } from "node:stream";
import { text } from "node:stream/consumers";
import { containerMemory } from "@baseimage-gui/memory";
import { spawnSealed } from "@baseimage-gui/programs";
import type { Order, Outcome } from "../filter/messages.ts";
import { PDF_MARK } from "../formats.ts";
import { leavesPagesAlone } from "../layout.ts";
import { MIB } from "../protocol.ts";
import { Refusal } from "../refusal.ts";
import type { Job } from "./spool.ts";
import { SpoolFile } from "./spool-file.ts";

const FILTER = "/opt/base/libexec/print-filter";
const FILTER_SECONDS = 45;
const LOOK_EVERY_MS = 20;
const SHARE_OF_FREE = 0.8;
/** Others can take what was free when the filter began. */
const KILLED = "Making the PDF was killed, probably for taking all the memory that the container can spare.";
const PRINT_LESS = "Print fewer pages or a smaller picture, or give the container more memory.";

async function memoryOf(pid: unknown): Promise<number> {
  const status = await readFile(`/proc/${pid}/status`, "latin1").catch(() => "");
  return 1024 * Number(/^RssAnon:\s*(\d+)/m.exec(status)?.[1] ?? 0);
}

/** In MiB. The kernel would kill the application or the X server as readily as the filter. */
async function memoryToSpare(): Promise<number> {
  const uses = await Promise.all((await readdir("/proc")).filter(Number).map(memoryOf));
  const free = uses.reduce((rest, bytes) => rest - bytes, containerMemory());
  return Math.max(0, Math.floor(Math.min(SHARE_OF_FREE * free, containerMemory() / 2) / MIB));
}

/** In a process of its own, so that a long document holds up no viewer and leaves no memory behind. */
async function runFilter({ documentLengths, layout, released }: Job, input: number, output: number): Promise<number> {
  const allowance = await memoryToSpare();
  const limits = { timeout: 1000 * FILTER_SECONDS, signal: released.signal, killSignal: "SIGKILL" } as const;
  const filter = spawnSealed([FILTER], ["pipe", "pipe", "ignore", input, output], { ...limits, env: {} });
  filter.stdin?.on("error", () => {}).end(JSON.stringify({ documentLengths, layout } satisfies Order));
  let excess = `took over ${FILTER_SECONDS} seconds`;
  const watch = setInterval(async () => {
    if ((await memoryOf(filter.pid)) <= allowance * MIB) return;
    excess = `needs over ${allowance} MiB, which is all the memory that the container can spare`;
    filter.kill("SIGKILL");
  }, LOOK_EVERY_MS);
  let outcome: Outcome;
  try {
    const [answer] = await Promise.all([text(filter.stdout as Readable), once(filter, "close")]);
    outcome = JSON.parse(answer);
  } catch {
    if (filter.killed) throw new Refusal("size", `Making the PDF ${excess}.`, PRINT_LESS);
    if (filter.signalCode === "SIGKILL") throw new Refusal("size", KILLED, PRINT_LESS);
    throw new Refusal("other", `Making the PDF failed (${filter.signalCode ?? filter.exitCode}).`, PRINT_LESS);
  } finally {
    clearInterval(watch);
  }
  if ("length" in outcome) return outcome.length;
  throw new Refusal(outcome.fault, outcome.what, outcome.fix);
}

let lastRun: Promise<unknown> = Promise.resolve();

/** One PDF that needs no rearranging stays as it is, byte for byte. Other jobs take turns at the filter. */
export async function makePdf(job: Job): Promise<SpoolFile> {
  const { file, documentLengths, layout } = job;
  const isPdf = documentLengths.length === 1 && String(await file.subarray(0, PDF_MARK.length)) === PDF_MARK;
  if (isPdf && leavesPagesAlone(layout)) return file;
  const pdf = new SpoolFile();
  const run = lastRun.then(() => file.use((input) => pdf.use((output) => runFilter(job, input, output))));
  lastRun = run.catch(() => pdf.close());
  pdf.length = await run;
  return pdf;
}
