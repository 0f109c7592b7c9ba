import type { Sizing } from "@baseimage-gui/protocol";

/** Time for a page that is being reloaded to come back, so that the windows are not arranged twice. */
const RELOAD_MS = 2000;

interface Page {
  send(notice: { type: "sizeIsFree" }): unknown;
}

/**
 * The viewer who resized the screen last has it. When that one leaves, the size goes to the latest of the others who
 * want it, or else back to the configured one. Only a departure moves it, so viewers never take turns at it.
 */
export class ScreenSize {
  readonly #pages = new Map<Page, Omit<Sizing, "type">>();
  /** Those that have had the size. The others are phones that wait for it. */
  readonly #formerOwners = new WeakSet<Page>();
  readonly #restore: () => void;
  readonly #hasVncClient: () => boolean;
  #isLeftOver = false;
  #timer: NodeJS.Timeout | undefined;

  constructor(restore: () => void, hasVncClient = () => false) {
    [this.#restore, this.#hasVncClient] = [restore, hasVncClient];
  }

  report(page: Page, sizing: Omit<Sizing, "type">): void {
    const isNewWish = sizing.wantsSize && !this.#pages.get(page)?.wantsSize;
    this.#pages.set(page, sizing);
    if (sizing.hasSize) this.#formerOwners.add(page);
    // A phone waits for this, and leaves the size alone while others work on the screen.
    this.#isLeftOver ||= isNewWish && this.#pages.size === 1 && !this.#hasVncClient();
    this.#passOn();
  }

  leave(page: Page): void {
    this.#isLeftOver ||= this.#pages.get(page)?.hasSize === true;
    this.#pages.delete(page);
    if (this.#pages.size > 0) this.#passOn();
    else this.#timer ??= setTimeout(() => this.#passOn(), RELOAD_MS);
  }

  #passOn(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    const pages = [...this.#pages];
    if (pages.some(([, { hasSize }]) => hasSize)) this.#isLeftOver = false;
    if (!this.#isLeftOver) return;
    const candidates = pages.filter(([, { wantsSize }]) => wantsSize).map(([page]) => page);
    const next =
      candidates.findLast((page) => this.#formerOwners.has(page)) ??
      (this.#hasVncClient() ? undefined : candidates.at(-1));
    this.#isLeftOver = next !== undefined;
    if (next) next.send({ type: "sizeIsFree" });
    else this.#restore();
  }
}
