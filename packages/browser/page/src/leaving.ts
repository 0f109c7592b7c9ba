// Has the browser ask before the page is closed or reloaded, while there is a reason to.
import { computed, effect, signal } from "@preact/signals";
import { hasEnded } from "./connection/state.ts";

const reasons = signal<(() => boolean)[]>([]);
const isLetGo = signal(false);

/** Nothing would be lost, but the user can hardly mean to leave. */
export const isAtWork = signal(false);
export const hasUnfinishedWork = computed(() => reasons.value.some((holds) => holds()));
const shouldAsk = computed(() => !hasEnded.value && !isLetGo.value && (isAtWork.value || hasUnfinishedWork.value));

/** For work that leaving would lose. `holds` reads signals. */
export function askBeforeLeaving(holds: () => boolean): void {
  reasons.value = [...reasons.peek(), holds];
}

/** For a user who has answered that question already. */
export function letGo(): void {
  isLetGo.value = true;
}

// Only while it is needed, since Firefox keeps no page with such a listener for "back" and "forward".
effect(() => {
  if (!shouldAsk.value) return;
  const ask = (event: Event): void => event.preventDefault();
  addEventListener("beforeunload", ask);
  return () => removeEventListener("beforeunload", ask);
});
