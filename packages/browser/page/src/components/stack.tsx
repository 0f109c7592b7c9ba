import { useSignal } from "@preact/signals";
import { ChevronDown, ChevronUp } from "lucide-preact";
import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { t } from "../languages/index.ts";
import { cards } from "../slots.ts";
import { IconButton } from "./icon-button.tsx";
import { Toasts } from "./toasts.tsx";
import { IN_USE } from "./use-expiry.ts";

const ITEMS = ".toast, .notice";

/** Those that are cut off or scrolled away. One that is higher than the list counts as in view once it fills it. */
function itemsOutOfView(list: HTMLElement): Element[] {
  const view = list.getBoundingClientRect();
  return [...list.querySelectorAll(ITEMS)].filter((item) => {
    const { top, bottom, height } = item.getBoundingClientRect();
    const seen = Math.min(bottom, view.bottom) - Math.max(top, view.top);
    return height > 0 && seen < Math.min(height, view.height * 0.8) - 1;
  });
}

/** To the next that is out of view, and from the end back to the start. */
function scrollOn(list: HTMLElement): void {
  const { bottom } = list.getBoundingClientRect();
  const next = itemsOutOfView(list).find((item) => item.getBoundingClientRect().bottom > bottom);
  if (next) next.scrollIntoView();
  else list.scrollTo(0, 0);
}

/** Toasts and cards in one list, which scrolls when they do not fit. The cards can be folded out of the way. */
export function Stack(): JSX.Element {
  const element = useRef<HTMLDivElement>(null);
  const outOfView = useSignal(0);
  const cardCount = useSignal(0);
  const isFolded = useSignal(false);
  // Features render their own cards, so only the document knows how many there are.
  useLayoutEffect(() => {
    const list = element.current as HTMLElement;
    const known = new WeakSet<Element>();
    const count = (): void => {
      outOfView.value = itemsOutOfView(list).length;
    };
    const takeStock = (): void => {
      const fresh = [...list.querySelectorAll(ITEMS)].filter((item) => !known.has(item));
      for (const item of fresh) known.add(item);
      // A toast answers what the user has just done. A card does not move what the user is about to click.
      const [first] = fresh;
      if (first?.matches(".toast") || !list.matches(IN_USE)) first?.scrollIntoView({ block: "nearest" });
      if (fresh.some((item) => item.matches(".notice"))) isFolded.value = false;
      cardCount.value = list.querySelectorAll(".notice").length;
      count();
    };
    new MutationObserver(takeStock).observe(list, { childList: true, subtree: true });
    new ResizeObserver(count).observe(list);
    list.addEventListener("scroll", count);
    takeStock();
  }, []);
  const fold = (): void => {
    isFolded.value = !isFolded.value;
  };
  return (
    <div class="stack">
      <div ref={element} class="stack-list">
        <Toasts />
        <div class="cards" aria-live="polite" hidden={isFolded.value}>
          {cards.value.map(({ key, item: Cards }) => (
            <Cards key={key} />
          ))}
        </div>
      </div>
      <div class="stack-controls">
        {outOfView.value > 0 && (
          <button type="button" class="button" data-repeats onClick={() => scrollOn(element.current as HTMLElement)}>
            {t("More ({count})", { count: outOfView.value })}
          </button>
        )}
        {cardCount.value > 0 && isFolded.value && (
          <button type="button" class="button" onClick={fold}>
            <ChevronUp size={16} />
            {t("Messages ({count})", { count: cardCount.value })}
          </button>
        )}
        {cardCount.value > 0 && !isFolded.value && (
          <IconButton label={t("Fold the messages away")} icon={ChevronDown} onClick={fold} />
        )}
      </div>
    </div>
  );
}
