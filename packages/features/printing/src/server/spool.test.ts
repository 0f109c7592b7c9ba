import { readdirSync } from "node:fs";
import fc from "fast-check";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { JOB_BYTES } from "../protocol.ts";
import { JobSender } from "./job-sender.ts";
import { ABANDONED_MS, KEEP_MS, MOST_JOBS, MOST_KEPT, Spool, WAIT_MS } from "./spool.ts";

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

/** `fetch` takes the oldest job that it lacks, and `isCut` has the connection end in the middle of that. */
function openPage(sender) {
  const [end, got] = [new AbortController(), new Map()];
  let [listed, pdf] = [[]];
  const { printFetch, printSettle, onClose } = sender.open({
    visitor: {},
    ended: end.signal,
    send({ jobs }) {
      listed = jobs ?? listed;
    },
    async sendBulk(_, file) {
      pdf = await file.subarray(0, file.length);
    },
  });
  const close = () => onClose(end.abort());
  return {
    got,
    close,
    async fetch(isCut) {
      const job = listed.find(({ key }) => !got.has(key));
      const fetched = job && printFetch(job);
      if (isCut) close();
      await fetched;
      return job && !isCut && got.set(job.key, pdf);
    },
    save: (key) => printSettle({ key, isSaved: true }),
  };
}

test("however pages come, go and hang up, each job stays whole until it is saved or canceled, and no longer", async () => {
  const descriptors = () => readdirSync("/proc/self/fd").length;
  const before = descriptors();
  const step = fc.tuple(fc.constantFrom("print", "cancel", "open", "close", "fetch", "cut", "save"), fc.nat(5000));
  await fc.assert(
    fc.asyncProperty(fc.array(step, { maxLength: 30, size: "max" }), async (steps) => {
      const [spool, due, open] = [newSpool(), new Map(), []];
      const sender = new JobSender(spool);
      for (const [index, [action, number]] of steps.entries()) {
        const [page, job] = [open[number % open.length], spool.jobs[number % spool.jobs.length]];
        const document = action === "print" && Buffer.alloc(number + 1, index);
        if (document) due.set((await submit(spool, document)).key, document);
        if (action === "cancel" && due.delete(job?.key)) spool.end(job, "canceled");
        if (action === "open") open.push(openPage(sender));
        if (action === "fetch") await page?.fetch();
        if (action === "save" && page?.got.has(job?.key) && due.delete(job.key)) page.save(job.key);
        if (action === "close" && page) open.splice(open.indexOf(page), 1)[0].close();
        if (action === "cut" && page) await open.splice(open.indexOf(page), 1)[0].fetch(true);
      }
      const last = openPage(sender);
      while (await last.fetch());
      expect([...last.got.keys()]).toEqual([...due.keys()]);
      for (const [key, pdf] of last.got) expect(pdf.equals(due.get(key))).toBe(true);
      for (const key of due.keys()) last.save(key);
      expect(spool.heldBytes).toBe(0);
    }),
  );
  await until(() => descriptors() <= before);
});

test("a job is completed only by a whole transfer, and is then kept until its time is up", async () => {
  const spool = newSpool();
  const sender = new JobSender(spool);
  const job = await submit(spool, Buffer.from("pdf"));
  await openPage(sender).fetch(true);
  expect(job.state).toBe("waiting");
  await openPage(sender).fetch();
  vi.advanceTimersByTime(KEEP_MS - 1);
  expect([job.state, spool.heldBytes]).toEqual(["completed", 3]);
  vi.advanceTimersByTime(1);
  expect([await openPage(sender).fetch(), spool.heldBytes]).toEqual([undefined, 0]);
});

test("a page gets the rest of a job that another has saved meanwhile", async () => {
  const spool = newSpool();
  const sender = new JobSender(spool);
  const { key, released } = await submit(spool, Buffer.from("pdf"));
  const [quick, slow] = [openPage(sender), openPage(sender)];
  await quick.fetch();
  const fetched = slow.fetch();
  quick.save(key);
  expect(released.signal.aborted).toBe(false);
  await fetched;
  await until(() => released.signal.aborted);
  expect(String(slow.got.get(key))).toBe("pdf");
});

test("the oldest jobs that are kept make room for new ones, but not for one that is refused all the same", async () => {
  const [many, large] = [newSpool(), newSpool()];
  const evicted = [];
  for (const spool of [many, large]) spool.on("eviction", ({ id }) => evicted.push(id));
  for (let count = 0; count <= MOST_KEPT; count++) many.complete(await submit(many, Buffer.from("x")));
  for (let count = 0; count < MOST_JOBS; count++) await submit(many, Buffer.from("x"));
  await expect(submit(many, Buffer.from("x"))).rejects.toMatchObject({ fault: "busy" });
  expect([evicted.splice(0), many.heldBytes]).toEqual([[1], MOST_KEPT + MOST_JOBS]);

  const largest = Buffer.alloc(JOB_BYTES);
  for (const document of [largest, Buffer.from("x")]) large.complete(await submit(large, document));
  for (const document of [largest, Buffer.from("x")]) await submit(large, document);
  await expect(submit(large, largest)).rejects.toMatchObject({ fault: "busy" });
  expect([evicted, large.heldBytes]).toEqual([[1], JOB_BYTES + 2]);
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
