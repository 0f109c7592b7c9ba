// A picture that is scaled to a phone is too small to read. So there the page shows a part of it, larger.
import { effect, signal, untracked } from "@preact/signals";
import type { ScreenClient } from "../connection/screen-client.ts";
import { client } from "../connection/state.ts";
import { isHandheld } from "../device.ts";
import { preferences } from "../preferences.ts";
import { webData } from "../web-data.ts";
import { screen } from "./elements.ts";
import { resizeMode } from "./fit.ts";

/** Of the application's usual size. A picture that would fit only below the first is shown at the second. */
const [LEAST_READABLE, READABLE] = [0.6, 0.85];
const MOST_ZOOM = 8;

export interface Point {
  x: number;
  y: number;
}

export const isMagnified = signal(false);
/** Changes whenever the page has arranged the view anew, and not the user. */
export const arrangement = signal("");

/** Scales are in CSS pixels for each of the screen's. */
let fitScale = 1;
let pinchedScale: number | undefined;

const densityOf = (rfb: ScreenClient): number =>
  rfb.hasSize.peek() ? rfb.askedDensity.peek() : (webData().displayScale ?? 1);

function magnify(rfb: ScreenClient, fit: number): number {
  const density = densityOf(rfb);
  // Someone who has chosen "Scale to fit" wants to see all of it.
  const isTooSmall = isHandheld && preferences.resize.value !== "scale" && fit * density < LEAST_READABLE;
  const now = `${rfb.canvas.width}x${rfb.canvas.height} ${resizeMode.value} ${isTooSmall}`;
  if (now !== arrangement.value) pinchedScale = undefined;
  const scale = Math.max(fit, pinchedScale ?? (isTooSmall ? READABLE / density : fit));
  fitScale = fit;
  screen.classList.toggle("magnified", scale > fit);
  isMagnified.value = scale > fit;
  arrangement.value = now;
  return scale;
}

/** noVNC scales the picture anew whenever this is set. */
function rescale(rfb: ScreenClient): void {
  rfb.scaleViewport = resizeMode.peek() !== "off";
}

/** Whether the picture is scaled, as opposed to one that has the window's size or its own. */
export function mayMagnify(rfb: ScreenClient): boolean {
  const isReduced = fitScale * densityOf(rfb) < 0.99;
  return resizeMode.value === "scale" || (resizeMode.value === "remote" && (isReduced || isMagnified.value));
}

export const scaleOf = ({ canvas }: ScreenClient): number => canvas.getBoundingClientRect().width / canvas.width;
/** noVNC's element around the picture, which scrolls. */
export const scrollerOf = ({ canvas }: ScreenClient): HTMLElement => canvas.parentElement as HTMLElement;

/** The screen's point that is at this place in the window. */
export function pointAt(rfb: ScreenClient, place: Point): Point {
  const [{ left, top }, scale] = [rfb.canvas.getBoundingClientRect(), scaleOf(rfb)];
  return { x: (place.x - left) / scale, y: (place.y - top) / scale };
}

/** Moves the screen's point as near as it gets to a place in the window. */
export function moveTo(rfb: ScreenClient, point: Point, place: Point): void {
  const [now, scale] = [pointAt(rfb, place), scaleOf(rfb)];
  scrollerOf(rfb).scrollBy((point.x - now.x) * scale, (point.y - now.y) * scale);
}

export function pinchTo(rfb: ScreenClient, scale: number): void {
  // All of the picture stays in view from then on, also when the window shrinks.
  pinchedScale = scale > fitScale ? Math.min(scale, MOST_ZOOM * fitScale) : 0;
  rescale(rfb);
}

export function startMagnifier(): void {
  effect(() => {
    const rfb = client.value;
    if (!rfb || resizeMode.value === "off") {
      screen.classList.remove("magnified");
      isMagnified.value = false;
      arrangement.value = "";
      return;
    }
    // The scale depends on these too.
    void [rfb.hasSize.value, rfb.askedDensity.value, preferences.resize.value];
    rfb.magnify = (fit) => untracked(() => magnify(rfb, fit));
    rescale(rfb);
  });
}
