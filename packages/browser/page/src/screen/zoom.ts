import { effect } from "@preact/signals";
import { toast } from "../components/toasts.tsx";
import type { ScreenClient } from "../connection/screen-client.ts";
import { client } from "../connection/state.ts";
import { t } from "../languages/index.ts";
import { preferences } from "../preferences.ts";
import { remember } from "../remember.ts";
import { viewport } from "./elements.ts";
import { isDragging } from "./fit.ts";
import { noteTouch, startFollowingWindows } from "./follow-window.ts";
import { isMagnified, mayMagnify, moveTo, pinchTo, pointAt, scaleOf, scrollerOf, startMagnifier } from "./magnifier.ts";

/** A picture is also magnified for a moment while the screen takes the window's size. */
const HINT_DELAY_MS = 1500;

/** What noVNC makes of touches. With two fingers, the point is where they began, and the magnitude is their reach. */
interface Gesture {
  type: string;
  clientX: number;
  clientY: number;
  magnitudeX: number;
  magnitudeY: number;
}

/** Returns false for a gesture that it leaves to the application. */
type GestureHandler = (gesture: Gesture) => boolean;

const knowsGestures = remember("gestures_seen", false);
const placeOf = ({ clientX, clientY }: Gesture) => ({ x: clientX, y: clientY });
const reachOf = ({ magnitudeX, magnitudeY }: Gesture): number => Math.hypot(magnitudeX, magnitudeY);

/** What is between the fingers stays there. */
function startPinch(rfb: ScreenClient, start: Gesture): GestureHandler {
  const [scalePerPixel, point] = [scaleOf(rfb) / reachOf(start), pointAt(rfb, placeOf(start))];
  knowsGestures.value = true;
  return (now) => {
    pinchTo(rfb, scalePerPixel * reachOf(now));
    moveTo(rfb, point, placeOf(start));
    return true;
  };
}

function startDrag(rfb: ScreenClient, start: Gesture): GestureHandler {
  const point = pointAt(rfb, placeOf(start));
  return (now) => {
    moveTo(rfb, point, placeOf(now));
    return true;
  };
}

/** Fingers that set out towards an edge that is in view already scroll in the application. */
function startTwoFingerDrag(rfb: ScreenClient): GestureHandler {
  const scroller = scrollerOf(rfb);
  const { scrollLeft, scrollTop, scrollWidth, scrollHeight, clientWidth, clientHeight } = scroller;
  const hasRoom = (step: number, offset: number, most: number): boolean => (step > 0 ? offset : most - offset) >= 1;
  let pans: boolean | undefined;
  return ({ magnitudeX: x, magnitudeY: y }) => {
    pans ??=
      Math.abs(x) > Math.abs(y)
        ? hasRoom(x, scrollLeft, scrollWidth - clientWidth)
        : hasRoom(y, scrollTop, scrollHeight - clientHeight);
    if (pans) scroller.scrollTo(scrollLeft - x, scrollTop - y);
    return pans;
  };
}

function handlerFor(rfb: ScreenClient, start: Gesture): GestureHandler | undefined {
  if (start.type === "pinch" && mayMagnify(rfb)) return startPinch(rfb, start);
  if (!isMagnified.value) return undefined;
  if (start.type === "twodrag") return startTwoFingerDrag(rfb);
  return start.type === "drag" && (isDragging.value || preferences.viewOnly.value) ? startDrag(rfb, start) : undefined;
}

/** Once for each browser. Returns the function that takes the hint back. */
function explainGestures(): () => void {
  let dismiss: (() => void) | undefined;
  const timer = setTimeout(() => {
    if (knowsGestures.value) return;
    knowsGestures.value = true;
    dismiss = toast(t("This is a part of the screen. Drag with two fingers to move it, and pinch to see all of it."));
  }, HINT_DELAY_MS);
  return () => {
    clearTimeout(timer);
    dismiss?.();
  };
}

/**
 * A pinch magnifies a scaled picture, and two fingers then move it. All other gestures are noVNC's, which turns them
 * into the mouse's buttons and wheel.
 */
export function startZoom(): void {
  let handle: GestureHandler | undefined;
  const onGesture = (event: Event): void => {
    const [gesture, rfb] = [(event as CustomEvent<Gesture | undefined>).detail, client.value];
    // Safari has events of its own by these names.
    if (!gesture?.type || !rfb) return;
    if (event.type === "gesturestart") {
      noteTouch(pointAt(rfb, placeOf(gesture)));
      handle = handlerFor(rfb, gesture);
    }
    if (!handle) return;
    // noVNC gets the start of a drag with two fingers, since that may yet turn out to be its own.
    const isOurs = event.type === "gesturemove" ? handle(gesture) : gesture.type !== "twodrag";
    if (isOurs) event.stopPropagation();
  };
  for (const name of ["gesturestart", "gesturemove", "gestureend"]) viewport.addEventListener(name, onGesture, true);
  startMagnifier();
  startFollowingWindows();
  effect(() => (isMagnified.value ? explainGestures() : undefined));
}
