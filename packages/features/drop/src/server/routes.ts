import { errorMessage, quote } from "@baseimage-gui/errors";
import type { Pacer } from "@baseimage-gui/pacing";
import { pages, type Visitor, warnSparingly } from "@baseimage-gui/web";
import { type Answer, MOST_LIST_BYTES, MOST_PATHS, type Offer } from "../protocol.ts";
import type { Result } from "./requests.ts";

/** Of all pages together. */
const MOST_WAITING = 16;

let waiting = 0;

async function carryOut(request: (requests: typeof import("./requests.ts")) => Promise<Result>): Promise<Result> {
  if (waiting >= MOST_WAITING) return { failure: "busy" };
  waiting++;
  try {
    return await request(await import("./requests.ts"));
  } catch (error) {
    warnSparingly("drop", `Dropped files were not handed to the application: ${quote(errorMessage(error))}.`);
    return { failure: "failed" };
  } finally {
    waiting--;
  }
}

function serve(pacer: Pacer, visitor: Visitor): void {
  let next = { paths: [] as string[], length: 0, isTooLong: false };
  const add = (path: string): void => {
    next.length += path.length;
    next.isTooLong ||= next.paths.length === MOST_PATHS || next.length > MOST_LIST_BYTES;
    if (!next.isTooLong) next.paths.push(path);
  };
  const drop = async (request: Record<string, unknown>): Promise<Result> => {
    const { paths, isTooLong } = next;
    next = { paths: [], length: 0, isTooLong: false };
    return isTooLong ? { failure: "tooMany" } : carryOut((requests) => requests.drop(request, paths, visitor));
  };
  pacer.on("message", async (message) => {
    const { type, id, path } = message;
    if (type === "dropPath") add(typeof path === "string" ? path : "");
    if ((type !== "dropAim" && type !== "drop") || typeof id !== "number") return;
    const result = await (type === "drop" ? drop(message) : carryOut(({ aim }) => aim(message)));
    pacer.sendMessage<Answer>({ type: "dropAnswer", id, ...result });
  });
  pacer.sendMessage<Offer>({ type: "dropOffer" });
}

/** Drops have no route of their own: they travel with the screen. No guest has the file manager, so none may drop. */
export async function routes(): Promise<void> {
  pages.on("page", (pacer, visitor) => visitor.link || serve(pacer, visitor));
}
