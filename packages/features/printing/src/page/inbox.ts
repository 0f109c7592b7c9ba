// The page's copies of the jobs. The server keeps each until the user has saved or dismissed it.
import { application, askBeforeLeaving, type ChannelClient, isConnected } from "@baseimage-gui/page";
import { signal } from "@preact/signals";
import { type FromPage, JOB_BYTES, type JobSummary, type Settlement } from "../protocol.ts";

/** Of the jobs that the server has let go. It limits the others. */
const MOST_COPIES = 100;

export interface Job extends JobSummary {
  received: number;
  /** Once all of it is here. */
  pdf?: Blob;
  /** The server has it too, so it would come back after a reload. */
  isKept: boolean;
  isSaved?: boolean;
}

/** The newest comes first. */
export const jobs = signal<Job[]>([]);
/** What the user has saved or dismissed, for as long as the server has not heard of it. */
let settled: Settlement[] = [];
let server: ChannelClient | undefined;
let transfer: { key: string; pieces: Uint8Array<ArrayBuffer>[]; client: ChannelClient } | undefined;

/** A container that has stopped has lost its jobs. */
export const isOnlyCopy = ({ pdf, isKept, isSaved }: Job): boolean =>
  pdf !== undefined && !isSaved && (!isKept || (application.value === "stopped" && !isConnected.value));

// A server that cannot be reached may have lost them too.
askBeforeLeaving(() =>
  jobs.value.some(({ pdf, isKept, isSaved }) => pdf && !isSaved && !(isKept && isConnected.value)),
);

const find = (key: string): Job | undefined => jobs.value.find((job) => job.key === key);

function update(key: string, change: Partial<Job>): void {
  jobs.value = jobs.value.map((job) => (job.key === key ? { ...job, ...change } : job));
}

function remove(key: string): void {
  jobs.value = jobs.value.filter((job) => job.key !== key);
}

/** One at a time. After a lost connection, the next list starts it again. */
async function fetchNext(client: ChannelClient): Promise<void> {
  const job = jobs.value.findLast(({ pdf }) => !pdf);
  if (!job || transfer?.client === client) return;
  const { key, bytes } = job;
  const own = { key, pieces: [], client };
  transfer = own;
  update(key, { received: 0 });
  const isAnswered = await client.ask<object, FromPage>({ type: "printFetch", key }).then(Boolean, () => false);
  if (transfer !== own) return;
  transfer = undefined;
  if (!isAnswered) return;
  // With this type, no content can make the browser run it as a page of ours.
  const pdf = new Blob(own.pieces, { type: "application/pdf" });
  if (pdf.size === bytes) update(key, { pdf });
  else remove(key);
  void fetchNext(client);
}

export function takePiece(piece: Uint8Array, client: ChannelClient): void {
  const job = transfer?.client === client && find(transfer.key);
  if (!job || job.received + piece.length > job.bytes) return;
  transfer?.pieces.push(piece.slice());
  update(job.key, { received: job.received + piece.length });
}

/** Returns the jobs that are new. */
export function takeList(listed: JobSummary[], client: ChannelClient): Job[] {
  const isListed = (key: string): boolean => listed.some((job) => job.key === key);
  settled = settled.filter(({ key }) => isListed(key));
  if (client !== server) for (const each of settled) client.sendMessage<FromPage>({ type: "printSettle", ...each });
  server = client;
  const added = listed
    .filter(({ key, bytes }) => !find(key) && !settled.some((each) => each.key === key) && bytes <= JOB_BYTES)
    .map((job): Job => ({ ...job, received: 0, isKept: true }));
  let copies = 0;
  jobs.value = [...added.toReversed(), ...jobs.value]
    .map((job) => ({ ...job, isKept: isListed(job.key) }))
    .filter(({ key, isKept, pdf }) => isKept || (pdf ? ++copies <= MOST_COPIES : key === transfer?.key));
  void fetchNext(client);
  return added;
}

/** A saved job keeps its card, since the browser does not say whether its own dialog was canceled. */
export function takeSettled({ key, isSaved }: Settlement): void {
  settled.push({ key, isSaved });
  if (isSaved) update(key, { isSaved });
  else remove(key);
}

export function settle(settlement: Settlement): void {
  takeSettled(settlement);
  server?.sendMessage<FromPage>({ type: "printSettle", ...settlement });
}
