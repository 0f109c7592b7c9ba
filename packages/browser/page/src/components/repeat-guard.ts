// A double click, a double tap and a held key act once on the page's own controls. By the time of the repeat, another
// control or the application may be in the first one's place, so it is stopped whatever its target is.

const CONTROLS = "button, a, label, summary, [role=button], [type=checkbox], [type=radio]";
/** A double click selects a word in a field. `data-repeats` marks buttons that are meant to be pressed quickly. */
const EXEMPT = "input:not([type=checkbox], [type=radio]), textarea, select, [data-repeats]";

/** Browsers count a mouse's clicks by the system's own settings, but not all of them count taps. */
const DOUBLE_TAP_MS = 400;
const DOUBLE_TAP_PIXELS = 30;
/** Someone who is still clicking after this long means it, as in dismissing one card after another. */
const SERIES_MS = 700;
const KEYS = ["Enter", " ", "Escape"];

const actsOnce = (target: EventTarget | null): boolean =>
  target instanceof Element && target.closest(CONTROLS) !== null && target.closest(EXEMPT) === null;

const listen = <Name extends keyof WindowEventMap>(name: Name, listener: (event: WindowEventMap[Name]) => void): void =>
  addEventListener(name, (event) => event.isTrusted && listener(event), true);

function guardPresses(): void {
  /** The click on a control that a repeat would follow. */
  let first: MouseEvent | undefined;
  let isMouse = true;
  let isRepeat = false;
  const followsFirst = ({ timeStamp, clientX, clientY }: MouseEvent, ms: number): boolean =>
    first !== undefined &&
    timeStamp - first.timeStamp < ms &&
    Math.hypot(clientX - first.clientX, clientY - first.clientY) < DOUBLE_TAP_PIXELS;

  listen("pointerdown", (event) => {
    if (!event.isPrimary) return;
    isMouse = event.pointerType === "mouse";
    isRepeat = !isMouse && followsFirst(event, DOUBLE_TAP_MS);
    if (!isMouse && !isRepeat) first = undefined;
    // A mouse's count comes only with the next event, too late to keep the application from taking the focus.
    const isOnScreen = (event.target as Element).closest(".viewport") !== null;
    if (isOnScreen && followsFirst(event, DOUBLE_TAP_MS)) event.stopImmediatePropagation();
  });
  listen("mousedown", (event) => {
    if (!isMouse) return;
    isRepeat = first !== undefined && (event.detail === 2 || (event.detail > 2 && followsFirst(event, SERIES_MS)));
    if (!isRepeat) first = undefined;
  });
  // Their default is left alone, so that a swipe right after a tap scrolls.
  for (const name of ["touchstart", "touchmove", "touchend", "touchcancel"] as const) {
    listen(name, (event) => isRepeat && event.stopImmediatePropagation());
  }
  for (const name of ["mousedown", "mouseup", "click", "dblclick"] as const) {
    listen(name, (event) => {
      const isByKeyboard = name === "click" && event.detail === 0;
      if (isByKeyboard) return;
      if (isRepeat) stop(event);
      else if (name === "click" && actsOnce(event.target)) first = event;
    });
  }
}

function guardKeys(): void {
  let pressedOn: EventTarget | null = null;
  listen("keydown", (event) => {
    const { key, repeat, target } = event;
    if (!KEYS.includes(key)) return;
    if (!repeat) pressedOn = target;
    const submits = key === "Enter" && (actsOnce(target) || target instanceof HTMLInputElement);
    if (repeat && (target !== pressedOn || submits)) stop(event);
  });
}

function stop(event: Event): void {
  event.preventDefault();
  event.stopImmediatePropagation();
}

/** It comes before all other listeners. */
export function startRepeatGuard(): void {
  guardPresses();
  guardKeys();
}
