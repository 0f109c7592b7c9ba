import type { Sizing } from "@baseimage-gui/protocol";
import { computed, effect, signal, untracked } from "@preact/signals";
import { channel, client, leastScreen } from "../connection/state.ts";
import { isHandheld } from "../device.ts";
import { preferences, type ResizeMode } from "../preferences.ts";
import { webData } from "../web-data.ts";

/** A smaller window is too small to work in, and gets a scaled picture unless the user says otherwise. */
const [LEAST_WIDTH, LEAST_HEIGHT] = [640, 400];
/** A phone's display is narrower, and a tablet's is not. */
const LEAST_TABLET_WIDTH = 600;

const isPhone = isHandheld && Math.min(screen.width, screen.height) < LEAST_TABLET_WIDTH;
const isWindowSmall = signal(false);
const pixelRatio = signal(devicePixelRatio);

/** Neither a viewer who only watches nor one whom the X server has refused can resize the screen. */
export const mayResize = computed(() => !preferences.viewOnly.value && !client.value?.isSizeFixed.value);
const wantedMode = computed(() => preferences.resize.value ?? (isWindowSmall.value && !isPhone ? "scale" : "remote"));
export const wantsSize = computed(() => wantedMode.value === "remote" && mayResize.value);
/** Others could hardly work on a screen of a phone's size, so a phone takes it from no one unless it is told to. */
const waitsForSize = computed(() => isPhone && !preferences.resize.value && !client.value?.isSizeFree.value);
export const resizeMode = computed<ResizeMode>(() =>
  wantedMode.value === "remote" && (!mayResize.value || waitsForSize.value) ? "scale" : wantedMode.value,
);
/** Set for one connection, by a feature that makes the desktop draw at the density that this page gives the screen. */
export const densityForRatio = signal<((ratio: number) => number) | undefined>();
const followedRatio = computed(() => densityForRatio.value?.(pixelRatio.value) ?? 1);
/** Part of the screen is cut off, and can be dragged into view. */
export const isClipping = signal(false);
export const isDragging = signal(false);

function measureWindow(): void {
  const { applicationWindowWidth = 0, applicationWindowHeight = 0, displayScale = 1 } = webData();
  // A screen that is configured this small needs no more. A tablet's height comes and goes with its keyboard.
  const isNarrow = innerWidth < Math.min(LEAST_WIDTH, applicationWindowWidth / displayScale);
  const isLow = !isHandheld && innerHeight < Math.min(LEAST_HEIGHT, applicationWindowHeight / displayScale);
  isWindowSmall.value = isNarrow || isLow;
}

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
  const { displayScale = 1 } = webData();
  measureWindow();
  addEventListener("resize", measureWindow);
  followPixelRatio();
  stayAboveKeyboard();

  client.subscribe((rfb) => {
    isClipping.value = false;
    densityForRatio.value = undefined;
    rfb?.on<boolean>("clippingviewport", (clips) => {
      isClipping.value = clips;
    });
  });
  const density = (ratio: number): number => {
    if (resizeMode.value !== "remote") return 1;
    return preferences.nativeResolution.value ? pixelRatio.value : displayScale * ratio;
  };
  effect(() => {
    const rfb = client.value;
    if (!rfb) return;
    const mode = resizeMode.value;
    // This effect takes the size from other viewers, so a change of that ratio is left to the next one.
    rfb.density = density(followedRatio.peek());
    rfb.viewOnly = preferences.viewOnly.value;
    // A finger cannot reach scroll bars.
    rfb.clipViewport = preferences.clip.value || isHandheld;
    // Also when resizing: another viewer may give the screen another size.
    rfb.scaleViewport = mode !== "off";
    rfb.resizeSession = mode === "remote";
  });
  effect(() => {
    const { width, height } = leastScreen.value;
    const { applicationWindowWidth = 0, applicationWindowHeight = 0 } = webData();
    const [rfb, ratio] = [client.value, followedRatio.value];
    if (!rfb) return;
    rfb.density = untracked(() => density(ratio));
    rfb.setLeastSize(
      Math.min(width, applicationWindowWidth * ratio),
      Math.min(height, applicationWindowHeight * ratio),
    );
  });
  effect(() => {
    const rfb = client.value;
    if (rfb)
      channel.value?.sendMessage<Sizing>({ type: "sizing", wantsSize: wantsSize.value, hasSize: rfb.hasSize.value });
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
