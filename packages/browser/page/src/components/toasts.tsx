import { signal } from "@preact/signals";
import { CircleAlert, X } from "lucide-preact";
import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { known, t } from "../languages/index.ts";
import { Sentence } from "../languages/own-text.tsx";
import { addTo, type Slot } from "../slots.ts";
import { IconButton } from "./icon-button.tsx";
import { keepFocus } from "./keep-focus.ts";

const BRIEF_MS = 5000;
const LONG_MS = 15_000;
const MOST = 4;

interface Options {
  kind?: "error";
  action?: { label: string; run(): unknown };
  /** It stays until it is dismissed. */
  stays?: boolean;
}

const toasts: Slot<Options & { text: string; dismiss(): void }> = signal([]);
const places: Slot<object> = signal([]);

/** A short message that goes away by itself. Returns the function that dismisses it sooner. */
export function toast(text: string, options: Options = {}): () => void {
  toasts.value = toasts
    .peek()
    .filter(({ item }) => item.text !== text)
    .slice(1 - MOST);
  const dismiss: () => void = addTo(toasts, { ...options, text, dismiss: () => dismiss() });
  if (!options.stays) setTimeout(dismiss, options.kind || options.action ? LONG_MS : BRIEF_MS);
  return dismiss;
}

/** Whether the caller should render `Toasts`. All outside a modal dialog is inert, so the newest dialog does. */
export function useToastPlace(): boolean {
  const place = useRef(null);
  useLayoutEffect(() => addTo(places, place), []);
  return places.value.at(-1)?.item === place;
}

export function Toasts(): JSX.Element {
  return (
    <div class="toasts" role="log" aria-label={t("Messages")} onMouseDown={keepFocus}>
      {toasts.value.map(({ key, item: { text, kind, action, dismiss } }) => (
        <div key={key} class="toast">
          {kind === "error" && <CircleAlert class="alarm" size={18} />}
          <span>
            <Sentence text={known(text)} />
          </span>
          {action && (
            <button
              type="button"
              class="button primary"
              onClick={() => {
                dismiss();
                action.run();
              }}
            >
              {action.label}
            </button>
          )}
          <IconButton label={t("Dismiss")} icon={X} onClick={dismiss} />
        </div>
      ))}
    </div>
  );
}
