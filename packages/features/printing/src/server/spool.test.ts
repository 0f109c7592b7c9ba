import { readdirSync } from "node:fs";
import fc from "fast-check";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { JOB_BYTES } from "../protocol.ts";
import { sendJobs } from "./job-sender.ts";
import { ABANDONED_MS, MOST_JOBS, Spool, WAIT_MS } from "./spool.ts";

beforeEach(() => void vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] }));
afterEach(() => void vi.useRealTimers());

const newSpool = () => new Spool(async ({ file }) => file);
const settle = () => new Promise(setImmediate);
async function until(isSo) {
  while (!isSo()) await settle();
}

async function submit(spool, document) {
  const job = spool.create({ sender: {} });
  await spool.add(job, [document], true);
  return job;
}

/** It has a job once it has confirmed that. */
function openPage(spool) {
  const [end, got] = [new AbortController(), []];
  let arriving;
  const page = {
    ended: end.signal,
    send({ type, job }) {
      arriving = type === "printJob" ? { job } : undefined;
    },
    sendBulk: async (_, file) => void Object.assign(arriving, { pdf: await file.subarray(0, file.length) }),
  };
  const { printReceipt, onClose } = sendJobs(page, spool);
  return {
    got,
    close: () => onClose(end.abort()),
    confirm() {
      if (arriving?.pdf) printReceipt({ job: got.push(arriving.pdf) && arriving.job });
    },
  };
}

test("however pages come, go and lag, each job that is not canceled reaches one whole, and is then let go", async () => {
  const descriptors = () => readdirSync("/proc/self/fd").length;
  const before = descriptors();
  const step = fc.tuple(fc.constantFrom("print", "cancel", "open", "close", "confirm"), fc.nat(5000));
  await fc.assert(
    fc.asyncProperty(fc.array(step, { maxLength: 30, size: "max" }), async (steps) => {
      const [spool, printed, everyPage, open] = [newSpool(), [], [], []];
      const addPage = () => open.push(everyPage[everyPage.push(openPage(spool)) - 1]);
      for (const [action, number] of steps) {
        const [page, job] = [open[number % open.length], spool.jobs[number % spool.jobs.length]];
        const document = action === "print" && Buffer.alloc(number + 1, printed.length);
        if (document) printed.push([await submit(spool, document), document]);
        if (action === "cancel" && job) spool.end(job, "canceled");
        if (action === "open") addPage();
        if (action === "close" && page) open.splice(open.indexOf(page), 1)[0].close();
        if (action === "confirm") page?.confirm();
        await settle();
      }
      addPage();
      await until(() => open.filter((page) => page.confirm()) && spool.heldBytes === 0);
      const got = everyPage.flatMap((page) => page.got);
      for (const pdf of got) expect(pdf.equals(printed[pdf[0]][1])).toBe(true);
      for (const [job, document] of printed.filter(([{ state }]) => state !== "canceled")) {
        expect([job.state, got.some((pdf) => pdf.equals(document))]).toEqual(["completed", true]);
      }
    }),
  );
  await until(() => descriptors() <= before);
});

test("a job waits for a page until its time is up", async () => {
  const spool = newSpool();
  const expired = vi.fn();
  spool.on("expiry", expired);
  await submit(spool, Buffer.from("old"));
  vi.advanceTimersByTime(WAIT_MS - 1);
  await submit(spool, Buffer.from("new"));
  vi.advanceTimersByTime(1);
  expect([spool.jobs.map(({ state }) => state), expired.mock.calls.length]).toEqual([["aborted", "waiting"], 1]);
});

test("a job whose client has hung up can go on for a while, unless its place is needed", async () => {
  const [spool, sender] = [newSpool(), {}];
  const [first, second, ...others] = Array.from({ length: MOST_JOBS }, () => spool.create({ sender }));
  expect(() => spool.create({ sender })).toThrow("jobs or");
  spool.hangUp(sender);
  await submit(spool, Buffer.from("x"));
  await spool.add(second, [Buffer.from("x")], true);
  expect([first.state, second.state, others[0].state]).toEqual(["aborted", "waiting", "incoming"]);
  vi.advanceTimersByTime(ABANDONED_MS);
  expect([second.state, others.every(({ state }) => state === "aborted")]).toEqual(["waiting", true]);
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
