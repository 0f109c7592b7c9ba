/** Where the application's libcups finds the printer. */
export const SOCKET = "/tmp/.print.sock";

export const MIB = 1024 * 1024;
export const JOB_BYTES = 64 * MIB;

/** Why a job was refused, as far as the viewer can do something about it. */
export type Fault = "format" | "size" | "pages" | "busy" | "other";

export interface JobSummary {
  /** Unlike the printer's numbers, it is not used again after a restart. */
  key: string;
  title: string;
  bytes: number;
}

/** The user has dealt with a job: saved it, or else dismissed it. */
export interface Settlement {
  key: string;
  isSaved: boolean;
}

export type ToPage =
  /** All that the server keeps for this page's user, the oldest first. */
  | { type: "printJobs"; jobs: JobSummary[] }
  /** A part of the PDF that the page is fetching. */
  | { type: "printPiece" }
  /** In this page, or another of the same user. */
  | ({ type: "printSettled" } & Settlement)
  | { type: "printRefused"; fault: Fault };

export type FromPage =
  /** The reply follows the last piece. Pieces are missing if the job has ended meanwhile. */
  { type: "printFetch"; key: string } | ({ type: "printSettle" } & Settlement);
