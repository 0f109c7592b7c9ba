// The source's side of XDND, the protocol for drag and drop between X programs.
import type { Failure, Point } from "../protocol.ts";

export const ANSWER_MS = 5000;
const HOVER_MS = 80;
/**
 * A browser answers for a position before it has asked its page, so its first answers mean nothing. The drag therefore
 * hovers, as a hand does, until it has been accepted several times in a row.
 */
export const [ACCEPTANCES, MOST_POSITIONS] = [4, 25];
const FIRST_VERSION_WITH_RESULT = 5;

/** The window that a drag is over. The values of a message are those after the sender's window. */
export interface XdndPeer {
  /** The atoms of the data's type and of the action, and the X server's time. */
  readonly offer: { type: number; action: number; time: number };
  /** Whether the window has read the data. */
  readonly wasFetched: boolean;
  send(message: "XdndEnter" | "XdndPosition" | "XdndLeave" | "XdndDrop", values: number[]): void;
  /** Undefined if none comes in time. */
  next(message: "XdndStatus" | "XdndFinished", limitMs: number): Promise<number[] | undefined>;
}

const saysYes = ([flags = 0]: number[]): boolean => (flags & 1) === 1;

async function hover(peer: XdndPeer, { x, y }: Point): Promise<Failure | undefined> {
  let acceptances = 0;
  for (let positions = 0; positions < MOST_POSITIONS; positions++) {
    peer.send("XdndPosition", [0, (x << 16) | y, peer.offer.time, peer.offer.action]);
    const status = await peer.next("XdndStatus", ANSWER_MS);
    if (!status) return "silent";
    acceptances = saysYes(status) ? acceptances + 1 : 0;
    if (acceptances === ACCEPTANCES) return undefined;
    await new Promise((resolve) => setTimeout(resolve, HOVER_MS));
  }
  return "refused";
}

/** Resolves with undefined if the window has taken the drop. */
export async function dragOnto(peer: XdndPeer, version: number, point: Point): Promise<Failure | undefined> {
  peer.send("XdndEnter", [version << 24, peer.offer.type, 0, 0]);
  const failure = await hover(peer, point);
  if (failure) {
    peer.send("XdndLeave", [0, 0, 0, 0]);
    return failure;
  }
  peer.send("XdndDrop", [0, peer.offer.time, 0, 0]);
  const result = await peer.next("XdndFinished", ANSWER_MS);
  // Reading the list says more than the result. GNOME Text Editor reports a failure for files that it has opened, and
  // another program may first ask its user what to do with them.
  if (peer.wasFetched) return undefined;
  if (!result) return "silent";
  return version < FIRST_VERSION_WITH_RESULT || saysYes(result) ? undefined : "refused";
}
