import { computed, effect, signal } from "@preact/signals";
import { client } from "../connection/state.ts";
import { isHandheld } from "../device.ts";
import { preferences, type ResizeMode } from "../preferences.ts";
import { webData } from "../web-data.ts";

/** A window below this share of the configured size gets a scaled picture, unless the user says otherwise. */
const SMALL_WINDOW = 0.8;

const usualMode = signal<ResizeMode>("remote");
const pixelRatio = signal(devicePixelRatio);

export const resizeMode = computed(() => preferences.resize.value ?? usualMode.value);
/** Part of the screen is cut off, and can be dragged into view. */
export const isClipping = signal(false);
export const isDragging = signal(false);

/** It changes with the browser's zoom, and when the window moves to another display. */
function followPixelRatio(): void {
  pixelRatio.value = devicePixelRatio;
  matchMedia(`(resolution: ${devicePixelRatio}dppx)`).addEventListener("change", followPixelRatio, { once: true });
}

/** Safari lets the on-screen keyboard cover the page instead of making it smaller. */
function stayAboveKeyboard(): void {
  const view = window.visualViewport;
  view?.addEventListener("resize", () => {
    const isCovered = view.scale === 1 && view.height < innerHeight - 1;
    document.documentElement.style.setProperty("--page-height", isCovered ? `${view.height}px` : "100%");
    if (isCovered) scrollTo(0, 0);
  });
}

/** Keeps noVNC's settings in step with the user's choices. */
export function startFitting(): void {
  const { applicationWindowWidth = 0, applicationWindowHeight = 0, displayScale = 1 } = webData();
  const isSmall = (own: number, configured: number): boolean => own * displayScale < SMALL_WINDOW * configured;
  if (isHandheld || isSmall(innerWidth, applicationWindowWidth) || isSmall(innerHeight, applicationWindowHeight)) {
    usualMode.value = "scale";
  }
  followPixelRatio();
  stayAboveKeyboard();

  client.subscribe((rfb) => {
    isClipping.value = false;
    rfb?.on<boolean>("clippingviewport", (clips) => {
      isClipping.value = clips;
    });
  });
  effect(() => {
    const rfb = client.value;
    if (!rfb) return;
    const mode = resizeMode.value;
    const density = preferences.nativeResolution.value ? pixelRatio.value : displayScale;
    rfb.density = mode === "remote" ? density : 1;
    rfb.viewOnly = preferences.viewOnly.value;
    // A finger cannot reach scroll bars.
    rfb.clipViewport = preferences.clip.value || isHandheld;
    // Also when resizing: another viewer may give the screen another size.
    rfb.scaleViewport = mode !== "off";
    rfb.resizeSession = mode === "remote";
  });
  effect(() => {
    const rfb = client.value;
    if (!rfb) return;
    rfb.dragViewport = isDragging.value && isClipping.value;
    rfb.showDotCursor = preferences.showDot.value;
    rfb.qualityLevel = preferences.quality.value;
    rfb.compressionLevel = preferences.compression.value;
  });
}
