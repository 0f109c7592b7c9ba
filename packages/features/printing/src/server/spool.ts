import { randomUUID } from "node:crypto";
import { EventEmitter } from "node:events";
import type { Layout } from "../layout.ts";
import { JOB_BYTES, MIB } from "../protocol.ts";
import { noRoom, Refusal, tooLarge } from "../refusal.ts";
import { SpoolFile } from "./spool-file.ts";

export const SPOOL_BYTES = 128 * MIB;
export const MOST_JOBS = 32;
export const WAIT_MS = 15 * 60_000;
/** These two are for jobs that have reached a page, and are neither saved nor dismissed. */
export const KEEP_MS = 24 * 60 * 60_000;
export const MOST_KEPT = 100;
/** A client may send each part of a job on a connection of its own. */
export const ABANDONED_MS = 60_000;
const MOST_DOCUMENTS = 1000;
const JOBS_REMEMBERED = 100;

export interface Job {
  id: number;
  key: string;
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
  expiry?: NodeJS.Timeout;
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
const isReleased = ({ released }: Job): boolean => released.signal.aborted;
const isKept = (job: Job): boolean => job.state === "completed" && !isReleased(job);
const bytesOf = (jobs: Job[]): number => jobs.reduce((sum, { file }) => sum + file.length, 0);

interface Events {
  ready: [Job];
  refusal: [Refusal];
  expiry: [Job];
  /** A job that was kept has had to make room. */
  eviction: [Job];
}

/** Holds jobs until they are released: when the user has dealt with them, or their time or their room is up. */
export class Spool extends EventEmitter<Events> {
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
    return bytesOf(this.jobs.filter((job) => !isReleased(job)));
  }

  create(details: Pick<Job, "title" | "user" | "layout" | "sender">): Job {
    const hasRoom = (): boolean => this.jobs.filter(isOpen).length < MOST_JOBS;
    this.#dropAbandoned(hasRoom);
    if (!hasRoom()) throw tooBusy();
    const empty = { file: new SpoolFile(), documentLengths: [], released: new AbortController() };
    const identity = { id: ++this.#lastId, key: randomUUID(), createdAt: Date.now() };
    const job: Job = { ...details, ...empty, ...identity, state: "incoming" };
    this.#expireIn(WAIT_MS, job);
    const forgotten = this.jobs.filter(isReleased).slice(0, -JOBS_REMEMBERED);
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

  /** Releases it. One that is completed stays so. */
  end(job: Job, state: "canceled" | "aborted"): void {
    if (isOpen(job)) Object.assign(job, { state, endedAt: Date.now() });
    clearTimeout(job.expiry);
    job.released.abort();
    job.file.close();
  }

  fail(job: Job, error: unknown): void {
    this.end(job, "aborted");
    this.emit("refusal", refusalFor(error));
  }

  /** A page has all of the job. To the program it is printed, but it is kept, since a reload empties a page. */
  complete(job: Job): void {
    if (job.state !== "waiting") return;
    Object.assign(job, { state: "completed", endedAt: Date.now() });
    this.#expireIn(KEEP_MS, job);
    this.#evictKept(() => this.jobs.filter(isKept).length <= MOST_KEPT);
  }

  #expireIn(ms: number, job: Job): void {
    clearTimeout(job.expiry);
    job.expiry = setTimeout(() => {
      if (job.state === "waiting" || job.state === "completed") this.emit("expiry", job);
      this.end(job, "aborted");
    }, ms).unref();
  }

  async #convert(job: Job): Promise<void> {
    job.state = "converting";
    const pdf = await this.#makePdf(job).catch((error) => Promise.reject(refusalFor(error)));
    if (pdf !== job.file) job.file.close();
    job.file = pdf;
    if (!isOpen(job)) return pdf.close();
    this.#makeRoomFor(pdf.length, job);
    job.state = "waiting";
    this.#expireIn(WAIT_MS, job);
    this.emit("ready", job);
  }

  #makeRoomFor(length: number, { file }: Job): void {
    if (length > JOB_BYTES) throw tooLarge();
    const excess = (): number => this.heldBytes - file.length + length - SPOOL_BYTES;
    this.#dropAbandoned(() => excess() <= 0);
    if (excess() > bytesOf(this.jobs.filter(isKept))) throw tooBusy();
    this.#evictKept(() => excess() <= 0);
  }

  #dropAbandoned(isEnough: () => boolean): void {
    for (const job of this.jobs.filter(isAbandoned)) if (!isEnough()) this.end(job, "aborted");
  }

  #evictKept(isEnough: () => boolean): void {
    for (const job of this.jobs.filter(isKept)) {
      if (isEnough()) return;
      this.end(job, "aborted");
      this.emit("eviction", job);
    }
  }
}
