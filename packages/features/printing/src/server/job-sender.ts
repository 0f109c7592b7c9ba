import { type Handlers, type Page, PendingItems } from "@baseimage-gui/web";
import type { FromPage, ToPage } from "../protocol.ts";
import type { Refusal } from "../refusal.ts";
import type { Job, Spool } from "./spool.ts";

/** Tells each page of its user's jobs, and sends those that it asks for. */
export class JobSender {
  readonly #spool: Spool;
  readonly #pending = new PendingItems<Job>((job) => this.#release(job));
  /** Those whose latest settlement was to save them. */
  readonly #saved = new WeakSet<Job>();
  readonly #transfers = new Map<Promise<void>, Job>();

  constructor(spool: Spool) {
    this.#spool = spool;
    spool.on("ready", (job) => {
      this.#pending.add(job);
      job.released.signal.addEventListener("abort", () => this.#pending.remove(job.id));
    });
  }

  open(page: Page<ToPage>): Handlers<FromPage> {
    const sendList = (settled?: Job): void => {
      if (settled) page.send({ type: "printSettled", key: settled.key, isSaved: this.#saved.has(settled) });
      page.send({
        type: "printJobs",
        jobs: list().map(({ key, title, file }) => ({ key, title, bytes: file.length })),
      });
    };
    const { list, settle, close } = this.#pending.subscribe(page.visitor, sendList);
    const find = (key: string): Job | undefined => list().find((job) => job.key === key);
    const tell = ({ fault }: Refusal): void => page.send({ type: "printRefused", fault });
    this.#spool.on("refusal", tell);
    sendList();
    return {
      printFetch: ({ key }) => this.#send(find(key), page),
      printSettle: ({ key, isSaved }) => {
        const job = find(key);
        if (!job) return;
        this.#saved[isSaved ? "add" : "delete"](job);
        settle(job.id);
      },
      onClose: () => {
        this.#spool.off("refusal", tell);
        close();
      },
    };
  }

  async #send(job: Job | undefined, page: Page<ToPage>): Promise<void> {
    if (!job) return;
    const transfer = page.sendBulk({ type: "printPiece" }, job.file, job.released.signal);
    this.#transfers.set(transfer, job);
    try {
      await transfer;
      if (!page.ended.aborted) this.#spool.complete(job);
    } catch (error) {
      // A spool file that cannot be read costs that job alone.
      if (!job.released.signal.aborted) this.#spool.fail(job, error);
    } finally {
      this.#transfers.delete(transfer);
    }
  }

  /** People who share a password are one user, so when one has saved a job, a slower page still gets the rest. */
  async #release(job: Job): Promise<void> {
    const awaited = [...this.#transfers].flatMap(([transfer, each]) => (each === job ? [transfer] : []));
    if (this.#saved.has(job) && awaited.length > 0) await Promise.allSettled(awaited);
    this.#spool.end(job, "canceled");
  }
}
