// The browser keeps Ctrl+W, Ctrl+Q and the swipe for "back" to itself. All that a page can do is to have it ask.
import { isConnected } from "../connection/state.ts";
import { viewport } from "../screen/elements.ts";
import { sink } from "./sink.ts";

const preventDefault = (event: Event): void => event.preventDefault();

/** Only while it is needed, since Firefox keeps no page with such a listener for "back" and "forward". */
function askBeforeLeaving(shouldAsk: boolean): void {
  if (shouldAsk) addEventListener("beforeunload", preventDefault);
  else removeEventListener("beforeunload", preventDefault);
}

/** Has the browser ask while the user is at work in the application, and not once they reach for the browser itself. */
export function guardAgainstLeaving(): void {
  const noteInput = (event: KeyboardEvent | PointerEvent): void => {
    const isForApplication = event.target === sink || viewport.contains(event.target as Node);
    // Ctrl+W deletes a word in the terminal.
    askBeforeLeaving(isConnected.peek() && (isForApplication || event.ctrlKey || event.metaKey));
  };
  addEventListener("keydown", noteInput, true);
  addEventListener("pointerdown", noteInput, true);
  // A finger leaves the page whenever it is lifted.
  document.documentElement.addEventListener("pointerleave", ({ pointerType }) => {
    if (pointerType !== "touch") askBeforeLeaving(false);
  });
  isConnected.subscribe(() => askBeforeLeaving(false));
}
