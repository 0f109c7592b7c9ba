import { errorMessage, explain } from "@baseimage-gui/errors";
import { pages, type ServerContext, warn, warnSparingly } from "@baseimage-gui/web";
import type { FastifyInstance } from "fastify";
import { findPaper, type Paper } from "../papers.ts";
import { SOCKET } from "../protocol.ts";
import type { Values } from "../settings.ts";
import { JobSender } from "./job-sender.ts";
import { makePdf } from "./make-pdf.ts";
import { Printer } from "./printer.ts";
import { listenForJobs } from "./socket.ts";
import { Spool } from "./spool.ts";

/** Printing has no route of its own: jobs travel with the screen, and so come only after the VNC password. */
export async function routes(_app: FastifyInstance, { settings }: ServerContext<Values>): Promise<void> {
  const spool = new Spool(makePdf);
  spool.on("refusal", ({ fault, message }) => warnSparingly(`print ${fault}`, `A print job was refused. ${message}`));
  spool.on("expiry", ({ id }) => {
    const what = `No page has fetched print job ${id} in time.`;
    warn(explain({ what, consequence: "It is discarded.", fix: "Open the page, and print again." }));
  });
  pages.on("page", (pacer, { link }) => {
    if (link?.access !== "view") new JobSender(spool, pacer).start();
  });
  await listenForJobs(SOCKET, new Printer(spool, findPaper(settings.WEB_PRINT_PAPER) as Paper), spool).catch(
    (error) => {
      const what = `The printer cannot listen on ${SOCKET} (${errorMessage(error)}).`;
      warn(explain({ what, consequence: "The application finds no printer.", fix: "Remove what is in the way." }));
    },
  );
}
