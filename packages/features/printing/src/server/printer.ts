// The operations of IPP (RFC 8011) and of CUPS that print dialogs and the commands of CUPS use.
import { Group, type Message } from "../ipp/message.ts";
import { charset, language, type Options, optionsOf, text } from "../ipp/values.ts";
import type { Paper } from "../papers.ts";
import type { Fault } from "../protocol.ts";
import { Refusal } from "../refusal.ts";
import { type Description, describeJob, describePrinter, PRINTER_NAME, PRINTER_PATH } from "./description.ts";
import { layoutOf } from "./job-layout.ts";
import { ppdFile } from "./ppd.ts";
import { isOpen, type Job, type Spool } from "./spool.ts";

export const Operation = {
  printJob: 0x02,
  validateJob: 0x04,
  createJob: 0x05,
  sendDocument: 0x06,
  cancelJob: 0x08,
  getJobAttributes: 0x09,
  getJobs: 0x0a,
  getPrinterAttributes: 0x0b,
  purgeJobs: 0x12,
  cancelJobs: 0x38,
  cancelMyJobs: 0x39,
  closeJob: 0x3b,
  getDefault: 0x4001,
  getPrinters: 0x4002,
  getClasses: 0x4005,
  getPpd: 0x400f,
};
export const Status = { ok: 0, notPossible: 0x404, notFound: 0x406, unknownOperation: 0x501, unknownVersion: 0x503 };
/** None of them is "busy", to which clients answer by trying again without a word. */
const STATUS_OF: Record<Fault, number> = { format: 0x40a, size: 0x408, pages: 0x40b, busy: 0x404, other: 0x404 };
/** In "requested-attributes", these stand for many. */
const SETS = ["all", "job-template", "job-description", "printer-description"];
const NAME_BYTES = 255;

interface Answer {
  status?: number;
  message?: string;
  printer?: Description;
  jobs?: Job[];
  document?: Buffer;
}

const NO_SUCH_JOB = { status: Status.notFound, message: "There is no such job." };

/** libcups refuses a whole response for one name that is too long, or has a control character. */
function tidyName(given: string[] | undefined, fallback: string): string {
  const clean = (given?.[0] ?? "").replace(/[\p{Cc}\p{Bidi_Control}]/gu, " ").trim();
  return clean.slice(0, new TextEncoder().encodeInto(clean, new Uint8Array(NAME_BYTES)).read) || fallback;
}

function namesAnotherPrinter(options: Options): boolean {
  const [, path] = /(\/(?:printers|classes)\/.+)/.exec(options.get("printer-uri")?.[0] ?? "") ?? [];
  return path !== undefined && path.toLowerCase() !== PRINTER_PATH.toLowerCase();
}

function respond(request: Message, answer: Answer, wanted: string[] = SETS): Message {
  const { status = Status.ok, message, printer, jobs = [], document = Buffer.alloc(0) } = answer;
  const wantsAll = wanted.some((name) => SETS.includes(name));
  const group = (tag: number, description: Description): Message["groups"][number] => ({
    tag,
    attributes: new Map(
      Object.entries(description).filter(([name]) => tag === Group.operation || wantsAll || wanted.includes(name)),
    ),
  });
  const groups = [
    group(Group.operation, {
      "attributes-charset": charset("utf-8"),
      "attributes-natural-language": language("en"),
      ...(message && { "status-message": text(message) }),
    }),
    ...(printer ? [group(Group.printer, printer)] : []),
    ...jobs.map((job) => group(Group.job, describeJob(job))),
  ];
  return { version: request.version, requestId: request.requestId, code: status, groups, document };
}

export class Printer {
  readonly ppd: string;
  readonly #spool: Spool;
  readonly #paper: Paper;

  constructor(spool: Spool, paper: Paper) {
    this.#spool = spool;
    this.#paper = paper;
    this.ppd = ppdFile(paper);
  }

  hangUp(sender: object): void {
    this.#spool.hangUp(sender);
  }

  /** `sender` stands for the client's connection. What is not needed of `document` stays unread. */
  async answer(request: Message, document: AsyncIterable<Buffer>, sender: object): Promise<Message> {
    const options = optionsOf(request);
    try {
      return respond(
        request,
        await this.#perform(request, options, document, sender),
        options.get("requested-attributes"),
      );
    } catch (error) {
      if (error instanceof Refusal) return this.#refuse(request, error);
      throw error;
    }
  }

  /** Ends the job that the request belongs to. Many dialogs show no error, so the viewer and the log are told too. */
  #refuse(request: Message, refusal: Refusal): Message {
    const job = this.#jobOf(optionsOf(request));
    if (job?.state === "incoming") this.#spool.end(job, "aborted");
    if (request.code !== Operation.validateJob) this.#spool.emit("refusal", refusal);
    return respond(request, { status: STATUS_OF[refusal.fault], message: refusal.message });
  }

  async #perform(
    { version, code }: Message,
    options: Options,
    document: AsyncIterable<Buffer>,
    sender: object,
  ): Promise<Answer> {
    const spool = this.#spool;
    const job = this.#jobOf(options);
    if (![1, 2].includes(version >> 8)) return { status: Status.unknownVersion, message: "Use IPP 1.1 or 2.0." };
    if (namesAnotherPrinter(options))
      return { status: Status.notFound, message: `The only printer is ${PRINTER_NAME}.` };
    switch (code) {
      case Operation.getDefault:
      case Operation.getPrinters:
      case Operation.getPrinterAttributes:
        return { printer: describePrinter(this.#paper, Object.values(Operation), spool.jobs.filter(isOpen).length) };
      case Operation.getClasses:
        return {};
      case Operation.getPpd:
        return { document: Buffer.from(this.ppd) };
      case Operation.validateJob:
        layoutOf(options, this.#paper);
        return {};
      case Operation.createJob:
        return { jobs: [this.#create(options, sender)] };
      case Operation.printJob:
        return this.#add(this.#create(options, sender), document, true, sender);
      case Operation.sendDocument:
        return job ? this.#add(job, document, options.get("last-document")?.[0] !== "false", sender) : NO_SUCH_JOB;
      case Operation.closeJob:
        if (job?.state === "incoming") return this.#add(job, [], true, sender);
        return job ? { jobs: [job] } : NO_SUCH_JOB;
      case Operation.getJobAttributes:
        return job ? { jobs: [job] } : NO_SUCH_JOB;
      case Operation.getJobs: {
        const [which] = options.get("which-jobs") ?? [];
        return { jobs: spool.jobs.filter((each) => which === "all" || isOpen(each) !== (which === "completed")) };
      }
      case Operation.cancelJob:
        if (!job) return NO_SUCH_JOB;
        if (!isOpen(job)) return { status: Status.notPossible, message: `Job ${job.id} has ended already.` };
        spool.end(job, "canceled");
        return {};
      case Operation.purgeJobs:
      case Operation.cancelJobs:
      case Operation.cancelMyJobs: {
        const ids = options.get("job-ids");
        for (const each of spool.jobs) if (ids?.includes(String(each.id)) ?? true) spool.end(each, "canceled");
        return {};
      }
      default:
        return { status: Status.unknownOperation, message: "This printer can only print, list and cancel jobs." };
    }
  }

  /** To CUPS, job 0 is the current one. */
  #jobOf(options: Options): Job | undefined {
    const id = options.get("job-id")?.[0] ?? options.get("job-uri")?.[0]?.split("/").at(-1);
    return this.#spool.jobs.find((job) => (id === "0" ? isOpen(job) : String(job.id) === id));
  }

  #create(options: Options, sender: object): Job {
    return this.#spool.create({
      title: tidyName(options.get("job-name") ?? options.get("document-name"), "Document"),
      user: tidyName(options.get("requesting-user-name"), "anonymous"),
      layout: layoutOf(options, this.#paper),
      sender,
    });
  }

  async #add(job: Job, document: AsyncIterable<Buffer> | [], isLast: boolean, sender: object): Promise<Answer> {
    if (job.state !== "incoming") return { status: Status.notPossible, message: `Job ${job.id} takes no more files.` };
    job.sender = sender;
    await this.#spool.add(job, document, isLast);
    return { jobs: [job] };
  }
}
