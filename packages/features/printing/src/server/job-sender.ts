import type { Pacer } from "@baseimage-gui/pacing";
import type { Receipt, ToPage } from "../protocol.ts";
import type { Refusal } from "../refusal.ts";
import type { Job, Spool } from "./spool.ts";

export const PIECE_BYTES = 32 * 1024;
/** Far less than the relay lets a page leave unread. */
export const MOST_UNCONFIRMED = 32;
/** On a link that is later than this, the screen's pictures would queue behind the job. */
const LATE_MS = 40;
const RECEIPT: Receipt["type"] = "printReceipt";

/** Takes jobs to one page, as fast as its link has room. */
export class JobSender {
  readonly #spool: Spool;
  readonly #pacer: Pacer;
  /** The first is under way. */
  #jobs: Job[] = [];
  #sentBytes = 0;
  #unconfirmed = 0;

  constructor(spool: Spool, pacer: Pacer) {
    this.#spool = spool;
    this.#pacer = pacer;
  }

  start(): void {
    const take = (job: Job): void => {
      job.readers.add(this);
      this.#jobs = [...this.#jobs.filter(({ pdf }, index) => pdf || index === 0), job];
      if (this.#unconfirmed === 0) this.#proceed();
    };
    const tell = ({ fault }: Refusal): void => this.#send({ type: "printRefused", fault });
    this.#spool.on("ready", take).on("refusal", tell);
    this.#pacer.on("message", ({ type }) => {
      if (type !== RECEIPT || this.#unconfirmed === 0) return;
      this.#unconfirmed--;
      this.#proceed();
    });
    this.#pacer.once("close", () => {
      this.#spool.off("ready", take).off("refusal", tell);
      for (const job of this.#jobs.splice(0)) this.#spool.removeReader(job, this, { hasAll: false });
    });
    for (const job of this.#spool.jobs) if (job.state === "waiting") take(job);
  }

  /** Two pieces for each receipt let the rate grow until the link is full. */
  #proceed(): void {
    const [job] = this.#jobs;
    if (!job) return;
    this.#sendPiece(job);
    this.#sendPiece(job);
    if (this.#unconfirmed > 0) return;
    const hasAll = this.#sentBytes === job.bytes;
    if (!hasAll && this.#sentBytes > 0) this.#send({ type: "printWithdrawn" });
    this.#spool.removeReader(job, this, { hasAll });
    this.#jobs.shift();
    this.#sentBytes = 0;
    this.#proceed();
  }

  #sendPiece({ pdf, title }: Job): void {
    if (!pdf || this.#sentBytes === pdf.length || this.#unconfirmed >= MOST_UNCONFIRMED) return;
    if (this.#unconfirmed > 0 && this.#pacer.bandwidth.lateness(performance.now()) > LATE_MS) return;
    if (this.#sentBytes === 0) this.#send({ type: "printJob", title, bytes: pdf.length });
    const piece = pdf.subarray(this.#sentBytes, this.#sentBytes + PIECE_BYTES);
    this.#sentBytes += piece.length;
    this.#unconfirmed++;
    this.#send({ type: "printPiece" }, piece);
  }

  #send(message: ToPage, body?: Uint8Array): void {
    this.#pacer.sendMessage(message, body);
  }
}
