import { signal } from "@preact/signals";
import { restoreFocus } from "../components/focus.ts";
import { remember } from "../remember.ts";

export const isOpen = signal(false);
/** How far down the panel begins. When no one has asked for it, it keeps clear of the application's menu. */
export const panelOffset = signal(0);
export const showsClipboard = signal(false);
export const showsKeys = remember("special_keys", false);
export const isOnRight = remember("panel_right", false);
/** The handle's place, as a share of the window's height. */
export const handleHeight = remember("panel_height", 0.5);

export function openPanel({ takeFocus = false } = {}): void {
  isOpen.value = true;
  panelOffset.value = 0;
  // Once it has been rendered.
  if (takeFocus) setTimeout(() => document.querySelector<HTMLElement>(".panel")?.focus());
}

export function closePanel(): void {
  if (!isOpen.peek()) return;
  isOpen.value = false;
  if (document.activeElement === document.body || document.activeElement?.closest(".dock")) restoreFocus();
}
