import { computed, effect, signal } from "@preact/signals";
import { isConnected, status } from "../connection/state.ts";
import { sink } from "../input/sink.ts";
import { viewport } from "../screen/elements.ts";
import { addTo, type Slot } from "../slots.ts";

export interface OpenDialog {
  element: HTMLElement;
  /** Its latest properties. */
  props: { current: { title: string; onClose(): void; onEscape?(): void } };
}

/** Where all dialogs are rendered, one over the other. */
export const dialogPlace = Object.assign(document.createElement("div"), { className: "dialogs" });

const stack: Slot<OpenDialog> = signal([]);
const statusName = computed(() => status.value.name);
const isAskedFor = signal(false);

export const topDialog = computed(() => stack.value.at(-1)?.item);
/** Not before the session has begun, nor after its end. */
export const mayShowDialogs = computed(() => isConnected.value || "retry" in status.value);
/** Without a connection, dialogs make way for the card that says why, and keep their content meanwhile. */
export const shownDialog = computed(() =>
  isConnected.value || (mayShowDialogs.value && isAskedFor.value) ? topDialog.value : undefined,
);

/** A dialog may have a connection of its own, or hold results that the user wants to read. */
export function showDialogs(): void {
  isAskedFor.value = true;
}

/** Returns the function that takes it off again. */
export function pushDialog(dialog: OpenDialog): () => void {
  if (!topDialog.peek()) showDialogs();
  return addTo(stack, dialog);
}

statusName.subscribe(() => {
  isAskedFor.value = false;
});

// A browser's modal dialog would make the badges and cards inert too.
effect(() => {
  const top = topDialog.value;
  for (const { item } of stack.value) item.element.inert = item !== top;
  dialogPlace.inert = top !== shownDialog.value;
  // Also while the dialog is hidden, so that keys that are meant for it never reach the application.
  viewport.inert = sink.inert = top !== undefined;
});
