import type { RefObject } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";

/** The `autofocus` attribute works only once in a page's life. */
export function useFocus<Target extends HTMLElement>(): RefObject<Target | null> {
  const element = useRef<Target>(null);
  useLayoutEffect(() => {
    if (!document.activeElement?.closest(".panel")) element.current?.focus();
  }, []);
  return element;
}
