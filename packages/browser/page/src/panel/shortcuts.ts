import { shownDialog } from "../components/dialog-stack.ts";
import { CONTROLS, restoreFocus } from "../components/focus.ts";
import { opensPanel } from "../input/keys.ts";
import { sink } from "../input/sink.ts";
import { webData } from "../web-data.ts";
import { closePanel, isOpen, openPanel } from "./state.ts";

function onShortcut(event: KeyboardEvent): void {
  if (!opensPanel(event)) return;
  event.preventDefault();
  event.stopPropagation();
  if (webData().panel !== false) openPanel({ takeFocus: true });
  // A kiosk still has badges and cards, and the button that starts the application.
  else document.querySelector<HTMLElement>(`:is(.status, .notices) :is(${CONTROLS})`)?.focus();
}

/** Each press leads one step back towards the application. */
function onEscape(event: KeyboardEvent): void {
  const { key, isComposing, defaultPrevented } = event;
  const target = event.target as Element;
  if (key !== "Escape" || isComposing || defaultPrevented || target === sink) return;
  event.preventDefault();
  const dialog = shownDialog.value?.props.current;
  if (isOpen.value) closePanel();
  else if (!dialog || target.closest(".notices")) restoreFocus();
  else if (target instanceof HTMLInputElement && target.type === "search" && target.value) {
    target.value = "";
    target.dispatchEvent(new Event("input", { bubbles: true }));
  } else (dialog.onEscape ?? dialog.onClose)();
}

/** The two keys that lead to the page's controls and back, wherever the focus is. */
export function startShortcuts(): void {
  addEventListener("keydown", onShortcut, true);
  addEventListener("keydown", onEscape);
}
