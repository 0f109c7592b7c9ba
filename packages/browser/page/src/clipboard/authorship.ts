// Whether a copy in the container is this user's own. Nothing says so, but for the time at which it comes.
import { sink } from "../input/sink.ts";
import { viewport } from "../screen/elements.ts";

/** After any key or click. Browsers allow a write for as long. */
const DELIBERATE_MS = 5000;
/** After a shortcut that copies, for which the application may be busy or the link slow. */
const SHORTCUT_MS = 20_000;
const LEAVING_MS = 1000;

let lastInputAt = Number.NEGATIVE_INFINITY;
let shortcutAt = Number.NEGATIVE_INFINITY;
let leftAt = Number.NEGATIVE_INFINITY;

/** They may be on their way to paste it, and have had no time to copy anything else. */
const isJustLeaving = (): boolean => !document.hasFocus() && performance.now() - leftAt < LEAVING_MS;

export function expectCopy(): void {
  shortcutAt = performance.now();
}

/** For each copy. Undefined for another's. Otherwise it gives what says whether the user has stayed in the page since. */
export function claimCopy(): (() => boolean) | undefined {
  const now = performance.now();
  const isDeliberate = document.hasFocus() && lastInputAt > leftAt && now - lastInputAt <= DELIBERATE_MS;
  const [isExpected, madeAt] = [now - shortcutAt <= SHORTCUT_MS, isDeliberate ? now : shortcutAt];
  shortcutAt = Number.NEGATIVE_INFINITY;
  return isDeliberate || isExpected ? () => leftAt < madeAt || isJustLeaving() : undefined;
}

export function watchAuthorship(): void {
  const noteInput = ({ target }: Event): void => {
    if (target === sink || viewport.contains(target as Node)) lastInputAt = performance.now();
  };
  for (const name of ["keydown", "input", "pointerdown", "pointerup"]) addEventListener(name, noteInput, true);
  addEventListener("blur", () => {
    leftAt = performance.now();
  });
}
