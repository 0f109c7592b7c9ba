import { screen, viewport } from "./elements.ts";
import { resizeMode } from "./fit.ts";

const MOST_ZOOM = 8;

/** What noVNC makes of touches. The point is where the gesture began; the magnitude is its reach so far. */
interface Gesture {
  type: string;
  clientX: number;
  clientY: number;
  magnitudeX: number;
  magnitudeY: number;
}

type Follower = (gesture: Gesture) => void;

let zoom = 1;

function setZoom(factor: number): void {
  zoom = Math.min(Math.max(factor, 1), MOST_ZOOM);
  screen.style.setProperty("--zoom", String(zoom));
}

/** What is between the fingers stays there. */
function startPinch({ clientX, clientY, magnitudeX, magnitudeY }: Gesture): Follower {
  const zoomPerPixel = zoom / Math.hypot(magnitudeX, magnitudeY);
  const [x, y] = [(viewport.scrollLeft + clientX) / zoom, (viewport.scrollTop + clientY) / zoom];
  return (now) => {
    setZoom(zoomPerPixel * Math.hypot(now.magnitudeX, now.magnitudeY));
    viewport.scrollTo(x * zoom - clientX, y * zoom - clientY);
  };
}

function startPan(): Follower {
  const { scrollLeft, scrollTop } = viewport;
  return (now) => viewport.scrollTo(scrollLeft - now.magnitudeX, scrollTop - now.magnitudeY);
}

/**
 * A picture that is scaled to a phone is too small to read, so there a pinch magnifies it, and two fingers then move
 * it. All other gestures are noVNC's, which turns them into the mouse's buttons and wheel.
 */
export function startZoom(): void {
  let follow: Follower | undefined;
  const onGesture = (event: Event): void => {
    const gesture = (event as CustomEvent<Gesture | undefined>).detail;
    // Safari has events of its own by these names.
    if (!gesture?.type) return;
    if (event.type === "gesturestart") {
      follow = undefined;
      if (gesture.type === "pinch" && resizeMode.value === "scale") follow = startPinch(gesture);
      if (gesture.type === "twodrag" && zoom > 1) follow = startPan();
    }
    if (!follow) return;
    event.stopPropagation();
    if (event.type === "gesturemove") follow(gesture);
  };
  for (const name of ["gesturestart", "gesturemove", "gestureend"]) viewport.addEventListener(name, onGesture, true);
  resizeMode.subscribe(() => setZoom(1));
  matchMedia("(orientation: portrait)").addEventListener("change", () => setZoom(1));
}
