/** Where the application's libcups finds the printer. */
export const SOCKET = "/tmp/.print.sock";

export const MIB = 1024 * 1024;
export const JOB_BYTES = 64 * MIB;

/** Why a job was refused, as far as the viewer can do something about it. */
export type Fault = "format" | "size" | "pages" | "busy" | "other";

/** The messages to the page. A job's PDF follows it in pieces, one job after the other. */
export type ToPage =
  | { type: "printJob"; job: number; title: string; bytes: number }
  | { type: "printPiece" }
  /** The rest of the current job will not come. */
  | { type: "printWithdrawn" }
  | { type: "printRefused"; fault: Fault };

/** The page has all of a job. */
export interface Receipt {
  type: "printReceipt";
  job: number;
}
