import type { Ability, Claim, Scales } from "../protocol.ts";

/** However often pages report and windows come, the scale changes once in this time at most. */
export const PACE_MS = 200;
/** A page is without its claim for a moment while it is reloaded, and while its window is being resized. */
export const GRACE_MS = 2000;

export interface Page {
  send(ability: Ability): void;
}

export interface Scalable {
  readonly scales: Scales;
  look(): Promise<void>;
  setScale(scale: number): Promise<void>;
}

/** Keeps the desktop at the density of the page that has sized the screen, if all windows can follow, or else at 1. */
export class ScaleController {
  readonly #pages = new Set<Page>();
  /** Of the pages that say that the screen has their size. For a moment two may, and then the later one is right. */
  readonly #claims = new Map<Page, Claim>();
  readonly #shrinkScreen: (divisor: number) => Promise<void>;
  #desktop: Scalable | undefined;
  #scales: Scales = "none";
  #density = 1;
  #scale = 1;
  #grace: NodeJS.Timeout | undefined;
  #isDue = false;
  #work = Promise.resolve();

  constructor(shrinkScreen: (divisor: number) => Promise<void>) {
    this.#shrinkScreen = shrinkScreen;
  }

  use(desktop: Scalable): void {
    this.#desktop = desktop;
    this.review();
  }

  admit(page: Page): void {
    this.#pages.add(page);
    page.send({ type: "scaleAbility", scales: this.#scales });
  }

  leave(page: Page): void {
    this.#pages.delete(page);
    this.report(page, undefined);
  }

  report(page: Page, claim: Claim | undefined): void {
    this.#claims.delete(page);
    if (claim) this.#claims.set(page, claim);
    const latest = this.#latestClaim();
    if (latest) {
      clearTimeout(this.#grace);
      this.#grace = undefined;
      this.#want(latest.density);
    } else this.#grace ??= setTimeout(() => this.#want(1), GRACE_MS);
  }

  readonly review = (): void => {
    if (this.#isDue) return;
    this.#isDue = true;
    this.#work = this.#work
      .then(() => new Promise((resolve) => setTimeout(resolve, PACE_MS)))
      .then(() => this.#act())
      // The X server has gone, and the next one brings another review.
      .catch(() => {});
  };

  #latestClaim(): Claim | undefined {
    return [...this.#claims.values()].at(-1);
  }

  #want(density: number): void {
    if (density === this.#density) return;
    this.#density = density;
    this.review();
  }

  async #act(): Promise<void> {
    this.#isDue = false;
    const desktop = this.#desktop;
    if (!desktop) return;
    await desktop.look();
    const { scales } = desktop;
    const canFollow = scales !== "none";
    if (scales !== this.#scales) {
      this.#scales = scales;
      for (const page of this.#pages) page.send({ type: "scaleAbility", scales });
    }
    const before = this.#scale;
    this.#scale = canFollow ? this.#density : 1;
    await desktop.setScale(this.#scale);
    // That page would go on showing the larger screen, with everything on it too small.
    if (!canFollow && before > 1 && this.#latestClaim()?.canResize === false) await this.#shrinkScreen(before);
  }
}
