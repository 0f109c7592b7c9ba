import { errorMessage, explain } from "@baseimage-gui/errors";
import { type Channel, type ServerContext, warn, warnSparingly } from "@baseimage-gui/web";
import { boolean, maxLength, pipe, string } from "valibot";
import { findPaper, type Paper } from "../papers.ts";
import { type FromPage, SOCKET, type ToPage } from "../protocol.ts";
import type { Values } from "../settings.ts";
import { JobSender } from "./job-sender.ts";
import { makePdf } from "./make-pdf.ts";
import { Printer } from "./printer.ts";
import { listenForJobs } from "./socket.ts";
import { Spool } from "./spool.ts";

export async function start({ settings }: ServerContext<Values>): Promise<JobSender> {
  const spool = new Spool(makePdf);
  spool.on("refusal", ({ fault, message }) => warnSparingly(`print ${fault}`, `A print job was refused. ${message}`));
  spool.on("expiry", ({ id, state }) => {
    const what = `No page has ${state === "waiting" ? "fetched" : "saved or dismissed"} print job ${id} in time.`;
    warn(explain({ what, consequence: "It is discarded.", fix: "If you need it, open the page and print again." }));
  });
  spool.on("eviction", ({ id }) => {
    const what = `Print job ${id} is neither saved nor dismissed, and newer jobs need its room.`;
    const consequence = "Only the pages that are open still have it.";
    warnSparingly("print eviction", explain({ what, consequence, fix: "Save it there before you reload." }));
  });
  const sender = new JobSender(spool);
  await listenForJobs(SOCKET, new Printer(spool, findPaper(settings.WEB_PRINT_PAPER) as Paper)).catch((error) => {
    const what = `The printer cannot listen on ${SOCKET} (${errorMessage(error)}).`;
    warn(explain({ what, consequence: "The application finds no printer.", fix: "Remove what is in the way." }));
  });
  return sender;
}

const CONTROL = { needs: "control" } as const;
const key = pipe(string(), maxLength(36));

export const channel: Channel<FromPage, ToPage, JobSender> = {
  receives: {
    printFetch: { ...CONTROL, fields: { key } },
    printSettle: { ...CONTROL, fields: { key, isSaved: boolean() } },
  },
  sends: {
    printJobs: { ...CONTROL, isState: true },
    printPiece: CONTROL,
    printSettled: CONTROL,
    printRefused: CONTROL,
  },
  open: (page, sender) => sender.open(page),
};
