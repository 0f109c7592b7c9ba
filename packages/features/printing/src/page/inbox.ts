import { type ChannelClient, t, toast } from "@baseimage-gui/page";
import { type Fault, JOB_BYTES, type Receipt, type ToPage } from "../protocol.ts";
import { addJob, type Job, removeJob } from "./cards.tsx";

const REFUSALS: Record<Fault, () => string> = {
  format: () => t("Nothing was printed: the printer takes only PDF, JPEG, PNG and plain text."),
  size: () => t("Nothing was printed: the job is too large. Print fewer pages at once."),
  pages: () => t("Nothing was printed: the document has none of the chosen pages."),
  busy: () => t("Nothing was printed: too many jobs are waiting. Try again in a moment."),
  other: () => t("Nothing was printed. The container's log says why."),
};

let arriving: { id: number; job: Job; pieces: Uint8Array<ArrayBuffer>[]; client: ChannelClient } | undefined;

/** After a lost connection, the server sends the job again from its start. */
function abandon(): void {
  if (arriving) removeJob(arriving.job);
  stopReceiving();
}

function stopReceiving(): void {
  arriving?.client.removeEventListener("disconnect", abandon);
  arriving = undefined;
}

function takePiece(piece: Uint8Array, client: ChannelClient): void {
  if (arriving?.client !== client) return;
  const { id, job, pieces } = arriving;
  pieces.push(piece.slice());
  job.received.value += piece.length;
  if (job.received.value >= job.bytes) {
    // With this type, no content can make the browser run it as a page of ours.
    job.address.value = URL.createObjectURL(new Blob(pieces, { type: "application/pdf" }));
    stopReceiving();
    client.sendMessage<Receipt>({ type: "printReceipt", job: id });
  }
}

export function receive(message: ToPage, body: Uint8Array, client: ChannelClient): void {
  if (message.type === "printPiece") takePiece(body, client);
  else if (message.type === "printRefused") toast(REFUSALS[message.fault](), { kind: "error" });
  else abandon();
  if (message.type !== "printJob" || !(message.bytes <= JOB_BYTES)) return;
  arriving = { id: message.job, job: addJob(message.title, message.bytes), pieces: [], client };
  client.addEventListener("disconnect", abandon);
}
