/** A file's `address` is relative to the page. */
export type Target = { type: "link"; address: string } | { type: "file"; name: string; address: string };

/** A pending item of /ws-links. The page answers with its id alone, once it is opened or dismissed. */
export type Offer = Target & { id: string };

/** What xdg-open gets back for the address or absolute path that it sent. */
export interface Outcome {
  status: number;
  message?: string;
}

export const SOCKET = "/tmp/.xdg-open.sock";
export const TARGET_LIMIT = 16 * 1024;

/** The exit codes of xdg-utils' xdg-open. */
export const BAD_SYNTAX = 1;
export const NO_SUCH_FILE = 2;
export const NO_TOOL = 3;
export const FAILED = 4;

/** The address in its normal form, if it is of a kind that is safe to put behind a click. */
export function webAddress(text: string): string | undefined {
  // Not all browsers in which the page runs have URL.canParse.
  try {
    const { protocol, href } = new URL(text);
    return ["http:", "https:", "mailto:"].includes(protocol) ? href : undefined;
  } catch {
    return undefined;
  }
}
