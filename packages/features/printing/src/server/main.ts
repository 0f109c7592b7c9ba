import { errorMessage, explain } from "@baseimage-gui/errors";
import { type Channel, type ServerContext, warn, warnSparingly, wholeNumber } from "@baseimage-gui/web";
import { findPaper, type Paper } from "../papers.ts";
import { type Receipt, SOCKET, type ToPage } from "../protocol.ts";
import type { Values } from "../settings.ts";
import { sendJobs } from "./job-sender.ts";
import { makePdf } from "./make-pdf.ts";
import { Printer } from "./printer.ts";
import { listenForJobs } from "./socket.ts";
import { Spool } from "./spool.ts";

export async function start({ settings }: ServerContext<Values>): Promise<Spool> {
  const spool = new Spool(makePdf);
  spool.on("refusal", ({ fault, message }) => warnSparingly(`print ${fault}`, `A print job was refused. ${message}`));
  spool.on("expiry", ({ id }) => {
    const what = `No page has fetched print job ${id} in time.`;
    warn(explain({ what, consequence: "It is discarded.", fix: "Open the page, and print again." }));
  });
  await listenForJobs(SOCKET, new Printer(spool, findPaper(settings.WEB_PRINT_PAPER) as Paper)).catch((error) => {
    const what = `The printer cannot listen on ${SOCKET} (${errorMessage(error)}).`;
    warn(explain({ what, consequence: "The application finds no printer.", fix: "Remove what is in the way." }));
  });
  return spool;
}

const CONTROL = { needs: "control" } as const;

export const channel: Channel<Receipt, ToPage, Spool> = {
  receives: { printReceipt: { ...CONTROL, fields: { job: wholeNumber(1, Number.MAX_SAFE_INTEGER) } } },
  sends: { printJob: CONTROL, printPiece: CONTROL, printWithdrawn: CONTROL, printRefused: CONTROL },
  open: sendJobs,
};
