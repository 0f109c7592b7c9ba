import { signal } from "@preact/signals";
import { CircleAlert, X } from "lucide-preact";
import type { JSX } from "preact";
import { t } from "../languages/index.ts";
import { Sentence } from "../languages/own-text.tsx";
import { addTo, type Slot } from "../slots.ts";
import { IconButton } from "./icon-button.tsx";
import { useExpiry } from "./use-expiry.ts";

const BRIEF_MS = 5000;
const LONG_MS = 15_000;

interface Options {
  kind?: "error";
  action?: { label: string; run(): unknown };
  /** It stays until it is dismissed. */
  stays?: boolean;
}

type Props = Options & { text: string; dismiss(): void };

const toasts: Slot<Props> = signal([]);

/** A short message that goes away once it has been in view for a while. Returns the function that dismisses it sooner. */
export function toast(text: string, options: Options = {}): () => void {
  toasts.value = toasts.peek().filter(({ item }) => item.text !== text);
  const dismiss: () => void = addTo(toasts, { ...options, text, dismiss: () => dismiss() });
  return dismiss;
}

function Toast({ text, kind, action, stays, dismiss }: Props): JSX.Element {
  const ms = kind || action ? LONG_MS : BRIEF_MS;
  return (
    <div ref={useExpiry(stays ? undefined : ms, dismiss)} class="toast">
      {kind === "error" && <CircleAlert class="alarm" size={18} />}
      <div>
        <span>
          <Sentence text={text} />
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
      </div>
      <IconButton label={t("Dismiss")} icon={X} onClick={dismiss} />
    </div>
  );
}

/** The newest comes first, since it answers what the user has just done. */
export function Toasts(): JSX.Element {
  return (
    <div class="toasts" role="log" aria-label={t("Messages")}>
      {toasts.value.map(({ key, item }) => <Toast key={key} {...item} />).reverse()}
    </div>
  );
}
