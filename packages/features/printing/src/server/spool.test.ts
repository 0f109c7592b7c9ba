import { EventEmitter } from "node:events";
import fc from "fast-check";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { JOB_BYTES } from "../protocol.ts";
import { JobSender, MOST_UNCONFIRMED, PIECE_BYTES } from "./job-sender.ts";
import { MOST_JOBS, Spool, WAIT_MS } from "./spool.ts";

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

const newSpool = () => new Spool(async ([document]) => document);

async function submit(spool, document) {
  const job = spool.create({ title: document.toString("latin1", 0, 1) });
  await spool.add(job, document, true);
  return job;
}

/** Plays the page and its link. */
class Page extends EventEmitter {
  bandwidth = { lateness: () => this.lateness };
  lateness = 0;
  unconfirmed = 0;
  got = [];

  constructor(spool) {
    super();
    new JobSender(spool, this).start();
  }

  sendMessage({ type, bytes }, body) {
    if (type === "printJob") this.arriving = { bytes, pdf: Buffer.alloc(0) };
    if (type !== "printPiece") return;
    expect(++this.unconfirmed).toBeLessThanOrEqual(MOST_UNCONFIRMED);
    this.arriving.pdf = Buffer.concat([this.arriving.pdf, body]);
    if (this.arriving.pdf.length === this.arriving.bytes) this.got.push(this.arriving.pdf);
  }

  confirm() {
    this.unconfirmed = Math.max(0, this.unconfirmed - 1);
    this.emit("message", { type: "printReceipt" });
  }

  confirmAll() {
    while (this.unconfirmed > 0) this.confirm();
  }
}

test("however pages come, go and lag, each job that is not canceled reaches one whole, and is then let go", async () => {
  const step = fc.tuple(fc.constantFrom("print", "cancel", "open", "close", "confirm", "lag"), fc.nat(5 * PIECE_BYTES));
  await fc.assert(
    fc.asyncProperty(fc.array(step, { maxLength: 30, size: "max" }), async (steps) => {
      const [spool, printed, everyPage, open] = [newSpool(), [], [], []];
      const openPage = () => open.push(everyPage[everyPage.push(new Page(spool)) - 1]);
      for (const [action, number] of steps) {
        const [page, job] = [open[number % open.length], spool.jobs[number % spool.jobs.length]];
        const document = action === "print" && Buffer.alloc(number + 1, printed.length);
        if (document) printed.push([await submit(spool, document), document]);
        if (action === "cancel" && job) spool.end(job, "canceled");
        if (action === "open") openPage();
        if (action === "close" && page) open.splice(open.indexOf(page), 1)[0].emit("close");
        if (action === "confirm") page?.confirm();
        if (action === "lag" && page) page.lateness = number % 80;
      }
      openPage();
      for (const page of open) page.confirmAll();
      const got = everyPage.flatMap((page) => page.got);
      for (const pdf of got) expect(pdf.equals(printed[pdf[0]][1])).toBe(true);
      for (const [job, document] of printed.filter(([{ state }]) => state !== "canceled")) {
        expect([job.state, got.some((pdf) => pdf.equals(document))]).toEqual(["completed", true]);
      }
      expect(spool.heldBytes).toBe(0);
    }),
  );
});

test("a job waits for a page until its time is up", async () => {
  const spool = newSpool();
  const expired = vi.fn();
  spool.on("expiry", expired);
  const old = await submit(spool, Buffer.from("old"));
  vi.advanceTimersByTime(WAIT_MS - 1);
  await submit(spool, Buffer.from("new"));
  vi.advanceTimersByTime(1);
  expect([old.state, expired.mock.calls.length]).toEqual(["aborted", 1]);
  expect(new Page(spool).got.map(String)).toEqual(["new"]);
});

test("a page that lags gets one piece at a time, and a quick one many", async () => {
  const spool = newSpool();
  const [slow, quick] = [Object.assign(new Page(spool), { lateness: 500 }), new Page(spool)];
  await submit(spool, Buffer.alloc(80 * PIECE_BYTES));
  for (const page of [slow, quick]) for (let round = 0; round < 40; round++) page.confirm();
  expect([slow.unconfirmed, quick.unconfirmed]).toEqual([1, MOST_UNCONFIRMED]);
});

test("the limits of count and size refuse a job, and keep those that wait", async () => {
  const [many, large] = [newSpool(), newSpool()];
  for (let count = 0; count < MOST_JOBS; count++) await submit(many, Buffer.from("x"));
  await expect(submit(many, Buffer.from("x"))).rejects.toMatchObject({ fault: "busy" });
  const largest = Buffer.alloc(JOB_BYTES + 1);
  await expect(submit(large, largest)).rejects.toMatchObject({ fault: "size" });
  for (const _ of [1, 2]) await submit(large, largest.subarray(1));
  await expect(submit(large, Buffer.from("x"))).rejects.toMatchObject({ fault: "busy" });
  expect(large.jobs.map(({ state }) => state)).toEqual(["aborted", "waiting", "waiting", "aborted"]);
});
