// What IPP's clients are told about the printer and its jobs.
import { FORMATS } from "../formats.ts";
import type { Value } from "../ipp/message.ts";
import * as ipp from "../ipp/values.ts";
import { MOST_COPIES, PAGES_PER_SHEET } from "../layout.ts";
import { PAPERS, type Paper, POINTS } from "../papers.ts";
import { JOB_BYTES, SOCKET } from "../protocol.ts";
import type { Job } from "./spool.ts";

export const PRINTER_NAME = "Browser";
export const PRINTER_PATH = `/printers/${PRINTER_NAME}`;
export const MODEL = "PDF in your browser";
export const DOTS_PER_INCH = 300;
/** In points. Most real printers, on which the PDF may end up, cannot print nearer to the edge. */
export const MARGIN = 12;

/** libcups takes a path for a host. For "localhost", `cupsConnectDest` would ignore CUPS_SERVER and try port 631. */
const ORIGIN = `ipp://${encodeURIComponent(SOCKET)}`;
const IDLE = 3;
const [PORTRAIT, LANDSCAPE] = [3, 4];
/** The bits of CUPS's "printer-type". */
const TYPE = { black: 0x4, colour: 0x8, copies: 0x40, collates: 0x80, customSizes: 0x8000, isDefault: 0x20000 };
const JOB_STATES: Record<Job["state"], [code: number, reason: string]> = {
  incoming: [3, "job-incoming"],
  converting: [5, "job-transforming"],
  waiting: [3, "none"],
  canceled: [7, "job-canceled-by-user"],
  aborted: [8, "aborted-by-system"],
  completed: [9, "job-completed-successfully"],
};

export type Description = Record<string, Value[]>;

const startedAt = Date.now();
const time = (ms: number | undefined): Value[] => (ms === undefined ? ipp.noValue : ipp.integer(ms / 1000));
/** In hundredths of a millimetre. */
const length = (points: number): Value[] => ipp.integer((100 * points) / POINTS.mm);
const margins = (ending: string): Description =>
  Object.fromEntries(["top", "bottom", "left", "right"].map((side) => [`media-${side}-${ending}`, length(MARGIN)]));
const medium = ({ width, height }: Paper): Value[] =>
  ipp.collection({
    "media-size": ipp.collection({ "x-dimension": length(width), "y-dimension": length(height) }),
    ...margins("margin"),
  });

export function describePrinter(paper: Paper, operations: number[], openJobs: number): Description {
  return {
    "printer-name": ipp.name(PRINTER_NAME),
    "printer-info": ipp.text(PRINTER_NAME),
    "printer-location": ipp.text("Your computer"),
    "printer-make-and-model": ipp.text(MODEL),
    "printer-uri-supported": ipp.uri(ORIGIN + PRINTER_PATH),
    "uri-authentication-supported": ipp.keyword("none"),
    "uri-security-supported": ipp.keyword("none"),
    "device-uri": ipp.uri("browser:/"),
    "printer-type": ipp.enumeration(Object.values(TYPE).reduce((all, bit) => all | bit)),
    "printer-state": ipp.enumeration(IDLE),
    "printer-state-reasons": ipp.keyword("none"),
    "printer-state-message": ipp.text(""),
    "printer-state-change-time": time(startedAt),
    "printer-up-time": time(Date.now()),
    "printer-is-accepting-jobs": ipp.boolean(true),
    "printer-is-shared": ipp.boolean(false),
    "queued-job-count": ipp.integer(openJobs),
    "ipp-versions-supported": ipp.keyword("1.0", "1.1", "2.0"),
    "operations-supported": ipp.enumeration(...operations),
    "charset-configured": ipp.charset("utf-8"),
    "charset-supported": ipp.charset("utf-8"),
    "natural-language-configured": ipp.language("en"),
    "generated-natural-language-supported": ipp.language("en"),
    "compression-supported": ipp.keyword("none"),
    "pdl-override-supported": ipp.keyword("not-attempted"),
    "document-format-default": ipp.mimeType("application/octet-stream"),
    "document-format-supported": ipp.mimeType("application/octet-stream", ...FORMATS),
    "job-k-octets-supported": ipp.range(0, JOB_BYTES / 1024),
    "job-sheets-default": ipp.name("none", "none"),
    "job-sheets-supported": ipp.name("none"),
    "multiple-document-jobs-supported": ipp.boolean(true),
    "multiple-document-handling-supported": ipp.keyword(
      "separate-documents-collated-copies",
      "separate-documents-uncollated-copies",
    ),
    "copies-default": ipp.integer(1),
    "copies-supported": ipp.range(1, MOST_COPIES),
    "number-up-default": ipp.integer(1),
    "number-up-supported": ipp.integer(...PAGES_PER_SHEET),
    "page-ranges-supported": ipp.boolean(true),
    "orientation-requested-supported": ipp.enumeration(PORTRAIT, LANDSCAPE),
    "color-supported": ipp.boolean(true),
    "print-color-mode-default": ipp.keyword("color"),
    "print-color-mode-supported": ipp.keyword("color"),
    "sides-default": ipp.keyword("one-sided"),
    "sides-supported": ipp.keyword("one-sided"),
    "printer-resolution-default": ipp.resolution(DOTS_PER_INCH),
    "printer-resolution-supported": ipp.resolution(DOTS_PER_INCH),
    "media-default": ipp.keyword(paper.media),
    "media-supported": ipp.keyword(...PAPERS.map(({ media }) => media)),
    "media-col-default": medium(paper),
    "media-col-database": PAPERS.flatMap(medium),
    ...margins("margin-supported"),
  };
}

export function describeJob({ id, title, user, state, file, layout, createdAt, endedAt }: Job): Description {
  const [code, reason] = JOB_STATES[state];
  return {
    "job-id": ipp.integer(id),
    "job-uri": ipp.uri(`${ORIGIN}/jobs/${id}`),
    "job-printer-uri": ipp.uri(ORIGIN + PRINTER_PATH),
    "job-name": ipp.name(title),
    "job-originating-user-name": ipp.name(user),
    "job-state": ipp.enumeration(code),
    "job-state-reasons": ipp.keyword(reason),
    "job-k-octets": ipp.integer(Math.ceil(file.length / 1024)),
    copies: ipp.integer(layout.copies),
    "time-at-creation": time(createdAt),
    "time-at-completed": time(endedAt),
    "job-printer-up-time": time(Date.now()),
  };
}
