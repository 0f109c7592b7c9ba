// The keyboard's focus always has a place, whatever happens to the control that has it.
import { isConnected } from "../connection/state.ts";
import { focusScreen } from "../input/sink.ts";
import { shownDialog } from "./dialog-stack.ts";

/** The focus stays within one of these for as long as that has something to offer. */
const AREAS = ".panel, .dialog, .stack";
export const CONTROLS = ":is(button, input, select, textarea):enabled, a[href]";

/** An element and its ancestors within its area, the nearest first. They are noted early, since a removal cuts them. */
type Path = HTMLElement[];

let lastPath: Path = [];
const pathInArea = new WeakMap<Element, Path>();

const isUsable = (element: Element): boolean =>
  element.isConnected && !element.matches(":disabled") && !element.closest("[inert], [hidden]");

function pathOf(element: HTMLElement): Path {
  const parent = element.parentElement;
  return parent?.closest(AREAS) ? [element, ...pathOf(parent)] : [element];
}

/** The group around a lost control gets the focus, and not the next control, which one more Enter would set off. */
function focusNearest([control, ...groups]: Path): boolean {
  if (control && isUsable(control)) {
    control.focus({ preventScroll: true });
    if (document.activeElement === control) return true;
  }
  return groups.some((group) => {
    if (!isUsable(group) || !group.querySelector(CONTROLS)) return false;
    if (!group.hasAttribute("tabindex")) group.tabIndex = -1;
    group.focus({ preventScroll: true });
    return document.activeElement === group;
  });
}

/** Gives the keyboard to what the user works in: the dialog, else the card that says why not, else the application. */
export function restoreFocus(): void {
  const dialog = shownDialog.peek()?.element;
  if (dialog) {
    if (!focusNearest(pathInArea.get(dialog) ?? []))
      (dialog.querySelector<HTMLElement>("[autofocus]") ?? dialog).focus();
    return;
  }
  const control = isConnected.peek() ? null : document.querySelector(".status")?.querySelector<HTMLElement>(CONTROLS);
  if (control) control.focus();
  else focusScreen();
}

function rescueFocus(): void {
  const [last] = lastPath;
  if (!last || isUsable(last)) return;
  const isLost = document.activeElement === last || document.activeElement === document.body;
  // A page in a frame must not take the focus from the page around it.
  if (!isLost || (parent !== window && !document.hasFocus())) return;
  if (!focusNearest(lastPath)) restoreFocus();
}

export function startFocusKeeping(): void {
  addEventListener("focusin", ({ target }) => {
    if (!(target instanceof HTMLElement)) return;
    lastPath = pathOf(target);
    pathInArea.set(lastPath.at(-1) as Element, lastPath);
  });
  // No event says in every browser that the focused element has been removed or disabled.
  const attributeFilter = ["disabled", "inert", "hidden"];
  new MutationObserver(rescueFocus).observe(document.body, { subtree: true, childList: true, attributeFilter });
}
