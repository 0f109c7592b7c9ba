import { setTimeout as delay } from "node:timers/promises";
import type { Desktop } from "@baseimage-gui/session/desktop";
import { listWindows } from "@baseimage-gui/session/windows";
import { type Connection, NEW_VALUE } from "@baseimage-gui/x-client/connection";
import { type Box, fitInto, type Size } from "@baseimage-gui/x-client/geometry";

/** A program tells its new least size when it has followed. Until then, the window manager holds it to the old one. */
const [FOLLOW_LIMIT_MS, SETTLE_MS, NUDGE_MS] = [2000, 200, 300];
/** For _NET_MOVERESIZE_WINDOW: the place and size of the content, without the frame, at the user's wish. */
const CONTENT_BOX = 10 | 0xf00 | (2 << 12);

/** A whole number of GTK's own pixels at every scale. */
const NUDGE_PIXELS = 12;

export interface Layout {
  screen: Size;
  filling: number[];
  /** Of the other windows. */
  boxes: Map<number, Box>;
}

export async function readLayout(x: Connection, screen: Size): Promise<Layout> {
  const boxes = new Map<number, Box>();
  const read = async (id: number): Promise<void> => {
    const [{ width, height }, { destX, destY }] = await Promise.all([
      x.sizeOf(id),
      x.ask<{ destX: number; destY: number }>((done) => x.client.TranslateCoordinates(id, x.root, 0, 0, done)),
    ]);
    boxes.set(id, { x: destX, y: destY, width, height });
  };
  const windows = await listWindows(x);
  await Promise.allSettled(windows.filter(({ fillsScreen }) => !fillsScreen).map(({ id }) => read(id)));
  return { screen, boxes, filling: windows.filter(({ fillsScreen }) => fillsScreen).map(({ id }) => id) };
}

/** An application that is busy, as at its start, would take two changes for none. */
async function pause(desktop: Desktop, ms: number): Promise<void> {
  await delay(ms / 2);
  await desktop.session?.settle();
  await delay(ms / 2);
}

async function awaitFollowing(x: Connection, desktop: Desktop, window: number): Promise<void> {
  await x.nextChange(window, x.atom("WM_NORMAL_HINTS"), NEW_VALUE, FOLLOW_LIMIT_MS);
  await pause(desktop, SETTLE_MS);
}

/** Firefox and LibreOffice draw at a wrong size until they are resized, which reserving a strip for a moment does. */
async function nudge(x: Connection, desktop: Desktop, window: number): Promise<void> {
  await Promise.all([awaitFollowing(x, desktop, window), x.learnAtoms("_NET_WM_STRUT")]);
  const strut = x.atom("_NET_WM_STRUT");
  x.client.ChangeProperty(0, window, strut, x.atom("CARDINAL"), 32, [0, 0, 0, NUDGE_PIXELS]);
  await pause(desktop, NUDGE_MS);
  await x.property(window, "_NET_WM_STRUT", { remove: true });
}

/** Qt keeps a window's size in pixels, and no toolkit moves it. So each is put where the viewer saw it before. */
export async function restoreLayout(
  x: Connection,
  desktop: Desktop,
  before: Layout,
  factor: number,
  follows: (window: number) => boolean,
): Promise<void> {
  const place = async ([id, box]: [number, Box]): Promise<void> => {
    await awaitFollowing(x, desktop, id);
    const [screen, frame] = await Promise.all([x.sizeOf(x.root), x.numbers(id, "_NET_FRAME_EXTENTS")]);
    const [left = 0, right = 0, top = 0, bottom = 0] = frame;
    const [width, height] = [Math.round(box.width * factor), Math.round(box.height * factor)];
    const wanted = {
      x: Math.round(((box.x + box.width / 2) * screen.width) / before.screen.width - width / 2) - left,
      y: Math.round(((box.y + box.height / 2) * screen.height) / before.screen.height - height / 2) - top,
      width,
      height,
    };
    const fitted = fitInto(wanted, { width: screen.width - left - right, height: screen.height - top - bottom });
    const values = [fitted.x + left, fitted.y + top, Math.max(1, fitted.width), Math.max(1, fitted.height)];
    x.askWindowManager(id, "_NET_MOVERESIZE_WINDOW", [CONTENT_BOX, ...values]);
  };
  await Promise.allSettled([
    ...[...before.boxes].filter(([id]) => follows(id)).map(place),
    ...before.filling.filter(follows).map((id) => nudge(x, desktop, id)),
  ]);
}
