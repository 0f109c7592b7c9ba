import { signal } from "@preact/signals";

export const canGoFullscreen = document.fullscreenEnabled === true;
export const isFullscreen = signal(false);

document.addEventListener("fullscreenchange", () => {
  isFullscreen.value = document.fullscreenElement !== null;
});

/** In full screen, keys such as Esc, Alt+Tab and Ctrl+W go to the application, where the browser offers that. */
export async function toggleFullscreen(): Promise<void> {
  if (document.fullscreenElement) return document.exitFullscreen();
  // The standard has an option for the lock, and Chromium a method. The lock ends with the full screen.
  await document.documentElement.requestFullscreen({ navigationUI: "hide", keyboardLock: "browser" } as object);
  await (navigator as { keyboard?: { lock?(): Promise<void> } }).keyboard?.lock?.().catch(() => {});
}
