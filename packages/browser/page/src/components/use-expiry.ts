import type { RefObject } from "preact";
import { useEffect, useRef } from "preact/hooks";

const TICK_MS = 250;
const PADDING_PIXELS = 8;

/** A finger leaves `:hover` behind on what it has tapped. */
export const IN_USE = matchMedia("(hover: hover)").matches ? ":hover, :focus-within" : ":focus-within";

/** From its first line to its last. */
function canBeSeen(element: Element): boolean {
  const { left, top, bottom, width } = element.getBoundingClientRect();
  const isShownAt = (y: number): boolean => element.contains(document.elementFromPoint(left + width / 2, y));
  return !document.hidden && isShownAt(top + PADDING_PIXELS) && isShownAt(bottom - PADDING_PIXELS);
}

/**
 * Calls back once the element that gets the ref has been in view for `ms`, and never without `ms`. The time stands
 * still while the tab is hidden, and while the element is scrolled away, covered, hovered or focused. A new
 * `version` starts it anew.
 */
export function useExpiry<Target extends Element = HTMLDivElement>(
  ms: number | undefined,
  onExpiry: () => void,
  version?: unknown,
): RefObject<Target | null> {
  const element = useRef<Target>(null);
  const callback = useRef(onExpiry);
  callback.current = onExpiry;
  useEffect(() => {
    if (ms === undefined) return;
    let left = ms;
    const timer = setInterval(() => {
      if (element.current && canBeSeen(element.current) && !element.current.matches(IN_USE)) left -= TICK_MS;
      if (left > 0) return;
      clearInterval(timer);
      callback.current();
    }, TICK_MS);
    return () => clearInterval(timer);
  }, [ms, version]);
  return element;
}
