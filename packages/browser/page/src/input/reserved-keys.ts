// The browser keeps Ctrl+W, Ctrl+Q and the swipe for "back" to itself. All that a page can do is to have it ask.
import { isConnected } from "../connection/state.ts";
import { isAtWork } from "../leaving.ts";
import { viewport } from "../screen/elements.ts";
import { sink } from "./sink.ts";

/** Has the browser ask while the user is at work in the application, and not once they reach for the browser itself. */
export function guardAgainstReservedKeys(): void {
  const noteInput = ({ target, ctrlKey, metaKey }: KeyboardEvent | PointerEvent): void => {
    // Ctrl+W deletes a word in the terminal.
    isAtWork.value = isConnected.peek() && (target === sink || viewport.contains(target as Node) || ctrlKey || metaKey);
  };
  addEventListener("keydown", noteInput, true);
  addEventListener("pointerdown", noteInput, true);
  // A finger leaves the page whenever it is lifted.
  document.documentElement.addEventListener("pointerleave", ({ pointerType }) => {
    isAtWork.value &&= pointerType === "touch";
  });
  isConnected.subscribe(() => {
    isAtWork.value = false;
  });
}
