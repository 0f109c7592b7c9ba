import { allowedPaths } from "@baseimage-gui/file-manager/offers";
import { desktop, type Visitor } from "@baseimage-gui/web";
import { type Answer, MOST_LIST_BYTES, type Point } from "../protocol.ts";
import { dragOnto } from "./drag.ts";
import { Source } from "./source.ts";
import { findTarget } from "./target.ts";
import { uriList } from "./uri-list.ts";

export type Result = Pick<Answer, "window" | "failure">;
type Fields = Record<string, unknown>;

/** The X server has one selection for drags, so they take turns. */
let lastDrop: Promise<unknown> = Promise.resolve();

const isCoordinate = (value: unknown): value is number => typeof value === "number" && value === (value & 0x7fff);

function pointOf({ x, y }: Fields): Point {
  if (isCoordinate(x) && isCoordinate(y)) return { x, y };
  throw new Error("The page named no point of the screen");
}

export async function aim(request: Fields): Promise<Result> {
  const x = desktop.session?.connection;
  const target = x && (await findTarget(x, pointOf(request)));
  return target ? { window: target.window } : { failure: "refused" };
}

async function dropNow(request: Fields, given: unknown[], visitor: Visitor): Promise<Result> {
  const point = pointOf(request);
  const paths = await allowedPaths(given);
  if (!paths?.length || visitor.isStillAllowed?.() === false) return { failure: "forbidden" };
  const list = uriList(paths);
  if (list.length > MOST_LIST_BYTES) return { failure: "tooMany" };
  // An upload can take long, and the files must not land in a window that has come there meanwhile.
  const x = desktop.session?.connection;
  const target = x && (await findTarget(x, point));
  if (!target || target.window !== request.window) return { failure: "moved" };
  const source = await Source.open(target, list);
  return { failure: await dragOnto(source, target.version, point).finally(() => source.retire()) };
}

export function drop(request: Fields, paths: unknown[], visitor: Visitor): Promise<Result> {
  const result = lastDrop.then(() => dropNow(request, paths, visitor));
  lastDrop = result.catch(() => {});
  return result;
}
