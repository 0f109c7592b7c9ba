import { EventEmitter, setMaxListeners } from "node:events";
import type { Layout } from "../layout.ts";
import { JOB_BYTES, MIB } from "../protocol.ts";
import { noRoom, Refusal, tooLarge } from "../refusal.ts";
import { SpoolFile } from "./spool-file.ts";

export const SPOOL_BYTES = 128 * MIB;
export const MOST_JOBS = 32;
export const WAIT_MS = 15 * 60_000;
/** A client may send each part of a job on a connection of its own. */
export const ABANDONED_MS = 60_000;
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
  /** Its documents, one behind the other, and from "waiting" on its PDF. */
  file: SpoolFile;
  documentLengths: number[];
  /** The client's connection, while the job is incoming and that is open. */
  sender: object | undefined;
  /** Aborted once nobody needs the file, or it has to go. */
  released: AbortController;
  /** The pages that have yet to get all of it. */
  readers: Set<object>;
  expiry: NodeJS.Timeout;
}

const tooBusy = (): Refusal =>
  new Refusal(
    "busy",
    `The printer holds ${MOST_JOBS} jobs or ${SPOOL_BYTES / MIB} MiB at most.`,
    "Open the page to fetch the jobs that wait, and print again.",
  );

const refusalFor = (error: unknown): Refusal => (error instanceof Refusal ? error : noRoom(error));

export const isOpen = ({ endedAt }: Job): boolean => endedAt === undefined;
const isAbandoned = ({ state, sender }: Job): boolean => state === "incoming" && !sender;

/** Holds jobs until a page has them. */
export class Spool extends EventEmitter<{ ready: [Job]; refusal: [Refusal]; expiry: [Job] }> {
  /** The oldest comes first. */
  jobs: Job[] = [];
  readonly #makePdf: (job: Job) => Promise<SpoolFile>;
  #lastId = 0;

  constructor(makePdf: (job: Job) => Promise<SpoolFile>) {
    super();
    this.setMaxListeners(0);
    this.#makePdf = makePdf;
  }

  get heldBytes(): number {
    return this.jobs.reduce((sum, { released, file }) => sum + (released.signal.aborted ? 0 : file.length), 0);
  }

  create(details: Pick<Job, "title" | "user" | "layout" | "sender">): Job {
    this.#makeRoom(() => this.jobs.filter(isOpen).length < MOST_JOBS);
    const empty = {
      file: new SpoolFile(),
      documentLengths: [],
      readers: new Set<object>(),
      released: new AbortController(),
    };
    setMaxListeners(0, empty.released.signal);
    const expiry = setTimeout(() => {
      if (job.state === "waiting") this.emit("expiry", job);
      this.end(job, "aborted");
    }, WAIT_MS).unref();
    const job: Job = { ...details, ...empty, id: ++this.#lastId, state: "incoming", createdAt: Date.now(), expiry };
    const forgotten = this.jobs.filter((each) => !isOpen(each)).slice(0, -JOBS_REMEMBERED);
    for (const each of forgotten) this.#release(each);
    this.jobs = [...this.jobs.filter((each) => !forgotten.includes(each)), job];
    return job;
  }

  /** After the last document, it resolves once the job waits for a page. A job that is refused or broken off has ended. */
  async add(job: Job, document: AsyncIterable<Buffer> | Buffer[], isLast: boolean): Promise<void> {
    const { file, documentLengths: lengths } = job;
    const start = file.length;
    try {
      for await (const bytes of document) {
        if (!isOpen(job)) return;
        this.#makeRoomFor(file.length + bytes.length, job);
        await file.append(bytes).catch((error) => Promise.reject(refusalFor(error)));
      }
      // A client may close a job with a request that has no document.
      if (file.length > start || lengths.length === 0) lengths.push(file.length - start);
      if (lengths.length > MOST_DOCUMENTS) {
        throw new Refusal("size", `The job has more than ${MOST_DOCUMENTS} files.`, "Print fewer at once.");
      }
      if (isLast && isOpen(job)) await this.#convert(job);
    } catch (error) {
      if (!isOpen(job)) return;
      this.end(job, "aborted");
      throw error;
    }
  }

  /**
   * A client's connection has closed. What it has left unfinished goes soon, and at once if its place is needed.
   * A conversion ends now, since its client was told of no success and others would wait for it.
   */
  hangUp(sender: object): void {
    for (const job of this.jobs.filter((each) => each.sender === sender)) {
      job.sender = undefined;
      if (job.state === "converting") this.end(job, "aborted");
      setTimeout(() => isAbandoned(job) && this.end(job, "aborted"), ABANDONED_MS).unref();
    }
  }

  end(job: Job, state: "canceled" | "aborted"): void {
    if (isOpen(job)) Object.assign(job, { state, endedAt: Date.now() });
    this.#release(job);
  }

  fail(job: Job, error: unknown): void {
    this.end(job, "aborted");
    this.emit("refusal", refusalFor(error));
  }

  /** A page has all of the job, or has gone away. */
  removeReader(job: Job, reader: object, { hasAll }: { hasAll: boolean }): void {
    job.readers.delete(reader);
    if (hasAll && job.state === "waiting") Object.assign(job, { state: "completed", endedAt: Date.now() });
    if (!isOpen(job) && job.readers.size === 0) this.#release(job);
  }

  async #convert(job: Job): Promise<void> {
    job.state = "converting";
    const pdf = await this.#makePdf(job).catch((error) => Promise.reject(refusalFor(error)));
    if (pdf !== job.file) job.file.close();
    job.file = pdf;
    if (!isOpen(job)) return pdf.close();
    this.#makeRoomFor(pdf.length, job);
    job.state = "waiting";
    job.expiry.refresh();
    this.emit("ready", job);
  }

  #makeRoomFor(length: number, { file }: Job): void {
    if (length > JOB_BYTES) throw tooLarge();
    this.#makeRoom(() => this.heldBytes - file.length + length <= SPOOL_BYTES);
  }

  /** If need be, it drops abandoned jobs, and those that one page has and a slower one still lacks. */
  #makeRoom(isEnough: () => boolean): void {
    for (const job of [...this.jobs.filter(isAbandoned), ...this.jobs.filter((each) => !isOpen(each))]) {
      if (isEnough()) return;
      this.end(job, "aborted");
    }
    if (!isEnough()) throw tooBusy();
  }

  #release(job: Job): void {
    clearTimeout(job.expiry);
    job.released.abort();
    job.file.close();
  }
}
