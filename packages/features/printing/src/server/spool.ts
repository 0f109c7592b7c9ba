import { EventEmitter } from "node:events";
import type { Layout } from "../layout.ts";
import { JOB_BYTES, MIB } from "../protocol.ts";
import { Refusal, tooLarge } from "../refusal.ts";

export const SPOOL_BYTES = 128 * MIB;
export const MOST_JOBS = 32;
export const WAIT_MS = 15 * 60_000;
const MOST_DOCUMENTS = 1000;
const JOBS_REMEMBERED = 100;

export interface Job {
  id: number;
  title: string;
  user: string;
  layout: Layout;
  state: "incoming" | "converting" | "waiting" | "completed" | "canceled" | "aborted";
  createdAt: number;
  endedAt?: number;
  /** Of its documents, and later of its PDF. */
  bytes: number;
  documents: Buffer[];
  /** There from "waiting" on, until nobody needs it or it has to go. */
  pdf?: Buffer;
  /** The pages that have yet to get all of it. */
  readers: Set<object>;
  expiry: NodeJS.Timeout;
}

export const tooBusy = (): Refusal =>
  new Refusal(
    "busy",
    `The printer holds ${MOST_JOBS} jobs or ${SPOOL_BYTES / MIB} MiB at most.`,
    "Open the page to fetch the jobs that wait, and print again.",
  );

export const isOpen = ({ endedAt }: Job): boolean => endedAt === undefined;

/** Holds jobs in memory until a page has them. */
export class Spool extends EventEmitter<{ ready: [Job]; refusal: [Refusal]; expiry: [Job] }> {
  /** The oldest comes first. */
  jobs: Job[] = [];
  readonly #makePdf: (documents: Buffer[], layout: Layout) => Promise<Buffer>;
  #lastId = 0;

  constructor(makePdf: (documents: Buffer[], layout: Layout) => Promise<Buffer>) {
    super();
    this.setMaxListeners(0);
    this.#makePdf = makePdf;
  }

  get heldBytes(): number {
    return this.jobs.reduce((sum, job) => sum + (isOpen(job) || job.pdf ? job.bytes : 0), 0);
  }

  /** If need be, it drops jobs that one page has and a slower one still lacks. */
  makeRoomFor(bytes: number): boolean {
    if (this.heldBytes + bytes <= SPOOL_BYTES) return true;
    for (const job of this.jobs) if (!isOpen(job)) this.#release(job);
    return this.heldBytes + bytes <= SPOOL_BYTES;
  }

  create(details: Pick<Job, "title" | "user" | "layout">): Job {
    if (this.jobs.filter(isOpen).length >= MOST_JOBS) throw tooBusy();
    const expiry = setTimeout(() => {
      if (job.state === "waiting") this.emit("expiry", job);
      this.end(job, "aborted");
    }, WAIT_MS).unref();
    const empty = { bytes: 0, documents: [], readers: new Set<object>() };
    const job: Job = { ...details, ...empty, id: ++this.#lastId, state: "incoming", createdAt: Date.now(), expiry };
    const forgotten = this.jobs.filter((each) => !isOpen(each)).slice(0, -JOBS_REMEMBERED);
    for (const each of forgotten) this.#release(each);
    this.jobs = [...this.jobs.filter((each) => !forgotten.includes(each)), job];
    return job;
  }

  /** After the last document, it resolves once the job waits for a page. A job that is refused has ended. */
  async add(job: Job, document: Buffer, isLast: boolean): Promise<void> {
    try {
      // A client may close a job with a request that has no document.
      if (document.length > 0 || job.documents.length === 0) job.documents.push(document);
      if (job.documents.length > MOST_DOCUMENTS) {
        throw new Refusal("size", `The job has more than ${MOST_DOCUMENTS} files.`, "Print fewer at once.");
      }
      this.#resize(job, job.bytes + document.length);
      if (isLast) await this.#convert(job);
    } catch (error) {
      this.end(job, "aborted");
      throw error;
    }
  }

  end(job: Job, state: "canceled" | "aborted"): void {
    if (isOpen(job)) Object.assign(job, { state, endedAt: Date.now() });
    this.#release(job);
  }

  /** A page has all of the job, or has gone away. */
  removeReader(job: Job, reader: object, { hasAll }: { hasAll: boolean }): void {
    job.readers.delete(reader);
    if (hasAll && job.state === "waiting") Object.assign(job, { state: "completed", endedAt: Date.now() });
    if (!isOpen(job) && job.readers.size === 0) this.#release(job);
  }

  async #convert(job: Job): Promise<void> {
    job.state = "converting";
    const pdf = await this.#makePdf(job.documents, job.layout);
    if (!isOpen(job)) return;
    this.#resize(job, pdf.length);
    Object.assign(job, { state: "waiting", documents: [], pdf });
    job.expiry.refresh();
    this.emit("ready", job);
  }

  #resize(job: Job, bytes: number): void {
    if (bytes > JOB_BYTES) throw tooLarge();
    if (!this.makeRoomFor(bytes - job.bytes)) throw tooBusy();
    job.bytes = bytes;
  }

  #release(job: Job): void {
    clearTimeout(job.expiry);
    job.documents.length = 0;
    job.pdf = undefined;
  }
}
