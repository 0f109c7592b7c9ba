// Of a magnified picture, the page shows the part where something happens.
import type { WindowSummary } from "@baseimage-gui/protocol";
import { effect } from "@preact/signals";
import type { ScreenClient } from "../connection/screen-client.ts";
import { client, windows } from "../connection/state.ts";
import { viewport } from "./elements.ts";
import { arrangement, isMagnified, moveTo, type Point, pointAt, scaleOf } from "./magnifier.ts";

const CORNER = { x: 0, y: 0 };
/** A window that becomes active this soon after a touch has been touched. */
const TOUCH_MS = 1000;

let activeId: number | undefined;
/** Where the view's corner was when each window was last active. */
const corners = new Map<number, Point>();
/** The view is the user's from their first touch in a window. */
let isSteered = false;
let lastTouch: { at: number; point: Point } | undefined;

export function noteTouch(point: Point): void {
  isSteered = true;
  lastTouch = { at: performance.now(), point };
}

/** A window that fits comes into the middle. Of a larger one, the corner with its menu comes first. */
function cornerFor(rfb: ScreenClient, { box }: WindowSummary): Point {
  if (!box) return CORNER;
  const margin = (room: number, length: number): number => Math.max(0, room / scaleOf(rfb) - length) / 2;
  return { x: box.x - margin(viewport.clientWidth, box.width), y: box.y - margin(viewport.clientHeight, box.height) };
}

function follow(rfb: ScreenClient, list: WindowSummary[]): void {
  const active = list.find(({ isActive }) => isActive);
  if (!active) return;
  if (active.id !== activeId) {
    const isOpen = (id?: number): boolean => list.some((each) => each.id === id);
    const isTouched =
      corners.has(active.id) && isOpen(activeId) && performance.now() - (lastTouch?.at ?? -TOUCH_MS) < TOUCH_MS;
    if (activeId !== undefined) corners.set(activeId, pointAt(rfb, CORNER));
    for (const id of corners.keys()) if (!isOpen(id)) corners.delete(id);
    activeId = active.id;
    isSteered = isTouched;
  }
  if (!isSteered) moveTo(rfb, corners.get(active.id) ?? cornerFor(rfb, active), CORNER);
}

/** The on-screen keyboard must not hide the line that was tapped. */
function keepTouchInView(): void {
  const rfb = client.peek();
  if (!rfb || !lastTouch || !isSteered || !isMagnified.peek()) return;
  const height = viewport.clientHeight;
  const [top, bottom] = [pointAt(rfb, CORNER), pointAt(rfb, { x: 0, y: height * 0.9 })];
  if (lastTouch.point.y > bottom.y) moveTo(rfb, { x: top.x, y: lastTouch.point.y }, { x: 0, y: height / 2 });
}

export function startFollowingWindows(): void {
  arrangement.subscribe(() => {
    isSteered = false;
    corners.clear();
  });
  effect(() => {
    const [rfb, list] = [client.value, windows.value];
    // By then noVNC has scaled the picture.
    if (rfb && list && arrangement.value) queueMicrotask(() => follow(rfb, list));
  });
  new ResizeObserver(keepTouchInView).observe(viewport);
}
