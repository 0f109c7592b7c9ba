import { setTimeout as delay } from "node:timers/promises";
import { quote } from "@baseimage-gui/errors";
import type { Box, Size } from "@baseimage-gui/protocol";
import type { Session, WindowDetails } from "@baseimage-gui/session/session";
import { badInput } from "../answers.ts";
import type { Checkpoint } from "../watchdog.ts";
import type { Picture, Property } from "./action.ts";
import { boxToScreen, clip, formatView, parseView, sizeText, VIEW, type View, viewOf } from "./view.ts";

const LOOK_EVERY_MS = 50;
const RESPONSE_MS = 250;
/** Shorter than the blink of a text cursor, which would otherwise never let the screen stand still. */
export const STILL_MS = 300;

/** A window, a region, or else the whole screen. */
export interface Area {
  window?: number;
  left?: number;
  top?: number;
  width?: number;
  height?: number;
  view?: string;
}

export const coordinate = (description: string): Property => ({ type: "integer", minimum: 0, description });

export const AREA = {
  window: { type: "integer", minimum: 0, description: "Only the place of the window with this id, from list_windows." },
  left: coordinate("Only a region: its left edge. Give top, width and height too."),
  top: coordinate("The region's top edge."),
  width: { type: "integer", minimum: 1, description: "The region's width." },
  height: { type: "integer", minimum: 1, description: "The region's height." },
  view: VIEW,
} satisfies Record<keyof Area, Property>;

export const MAX_SIZE: Property = {
  type: "integer",
  minimum: 16,
  description: "Scale the screenshot down until its longer side has at most this many pixels, such as 1280.",
};

export const listTitles = (windows: WindowDetails[]): string =>
  windows.map(({ id, title }) => `${id} ${quote(title)}`).join(", ") || "none";

export async function findWindow(session: Session, id: number): Promise<WindowDetails> {
  const windows = await session.windows();
  const found = windows.find((window) => window.id === id);
  if (found) return found;
  throw badInput(
    `There is no window with the id ${id}.`,
    `Use one of those that are open: ${listTitles(windows)}.`,
    404,
  );
}

export async function locate(session: Session, area: Area): Promise<{ screen: Size; box: Box }> {
  const { window, left: x, top: y, width, height, view } = area;
  const screen = await session.screenSize();
  const hasRegion = (x ?? y ?? width ?? height) !== undefined;
  let wanted = { x: 0, y: 0, ...screen };
  if (window !== undefined) {
    if (hasRegion) throw badInput("Both a window and a region are given.", "Give one of them.");
    const found = await findWindow(session, window);
    if (found.isMinimised) throw badInput("That window is minimised.", "Give it the focus first.", 409);
    wanted = found;
  } else if (hasRegion) {
    if (x === undefined || y === undefined || width === undefined || height === undefined) {
      throw badInput("The region is incomplete.", "Give all of left, top, width and height.");
    }
    wanted = boxToScreen(parseView(view, screen), { x, y, width, height });
  }
  const box = clip(wanted, screen);
  if (box) return { screen, box };
  throw badInput("That area is off the screen.", `Stay within ${screen.width}×${screen.height}.`);
}

function captionOf(view: View): string {
  const { screen, box, picture } = view;
  if (sizeText(picture) === sizeText(screen))
    return `The whole screen, ${sizeText(screen)}. Point at its pixels with no view.`;
  const subject = sizeText(box) === sizeText(screen) ? "The whole screen" : "A part of the screen";
  return `${subject}, as a picture of ${sizeText(picture)}. To point at a pixel of this picture, give its x and y with view "${formatView(view)}".`;
}

let latest: Promise<unknown> = Promise.resolve();

/** One at a time, for memory's sake. A resize on the way spoils one, so there is a second try. */
export function takePicture(
  session: Session,
  wish: Area & { maxSize?: number },
  checkpoint: Checkpoint,
): Promise<Picture> {
  const take = async (): Promise<Picture> => {
    checkpoint();
    const { screen, box } = await locate(session, wish);
    const view = viewOf(screen, box, Math.min(1, (wish.maxSize ?? Infinity) / Math.max(box.width, box.height)));
    return { png: await session.screenshot(box, view.picture), view: formatView(view), caption: captionOf(view) };
  };
  const taking = latest.then(() => take().catch(take));
  latest = taking.catch(() => {});
  return taking;
}

/** Lets the application read its input. A window that the input has closed never answers, so this does not wait long. */
export async function letRespond(session: Session): Promise<void> {
  await Promise.race([session.settle().catch(() => {}), delay(RESPONSE_MS, undefined, { ref: false })]);
}

/** Looks again and again until it finds something. Undefined if the time runs out. */
export async function lookFor<Found>(
  look: () => Promise<Found | undefined | false>,
  limitMs: number,
  checkpoint: Checkpoint,
): Promise<Found | undefined> {
  for (const deadline = performance.now() + limitMs; ; await delay(LOOK_EVERY_MS)) {
    checkpoint();
    const found = await look();
    if (found || performance.now() > deadline) return found || undefined;
  }
}

/** Returns a look for `lookFor`, which succeeds once no pixel of the area has changed for that long. */
export function stillness(session: Session, area: Area, stillMs: number): () => Promise<boolean> {
  let [last, since] = [Number.NaN, 0];
  return async () => {
    const { box } = await locate(session, area);
    const began = performance.now();
    // A resize on the way makes it fail, and is a change like any other.
    const sum = await session.checksum(box).catch(() => Number.NaN);
    if (sum !== last) [last, since] = [sum, performance.now()];
    return began - since >= stillMs;
  };
}
