import { addAbortListener } from "node:events";
import type { Handlers, Page } from "@baseimage-gui/web";
import type { Receipt, ToPage } from "../protocol.ts";
import type { Refusal } from "../refusal.ts";
import type { Job, Spool } from "./spool.ts";

/** Takes jobs to one page, one after the other. */
export function sendJobs(page: Page<ToPage>, spool: Spool): Handlers<Receipt> {
  let last: Promise<unknown> = Promise.resolve();
  let awaited: { job: Job; finish(hasAll: boolean): void } | undefined;

  async function deliver(job: Job): Promise<boolean> {
    const { id, title, file, released } = job;
    if (released.signal.aborted || page.ended.aborted) return false;
    const received = new Promise<boolean>((finish) => {
      awaited = { job, finish };
      addAbortListener(released.signal, () => finish(false));
    });
    page.send({ type: "printJob", job: id, title, bytes: file.length });
    await page.sendBulk({ type: "printPiece" }, file, released.signal);
    if (await received) return true;
    page.send({ type: "printWithdrawn" });
    return false;
  }

  function take(job: Job): void {
    job.readers.add(page);
    const delivery = last.then(() => deliver(job)).then((hasAll) => spool.removeReader(job, page, { hasAll }));
    // A spool file that cannot be read costs that job alone.
    last = delivery.catch((error) => {
      page.send({ type: "printWithdrawn" });
      spool.fail(job, error);
    });
  }

  const tell = ({ fault }: Refusal): void => page.send({ type: "printRefused", fault });
  spool.on("ready", take).on("refusal", tell);
  for (const job of spool.jobs) if (job.state === "waiting") take(job);
  return {
    printReceipt: ({ job }) => job === awaited?.job.id && awaited.finish(true),
    onClose() {
      spool.off("ready", take).off("refusal", tell);
      awaited?.finish(false);
    },
  };
}
