import { MOST_SCALE } from "@baseimage-gui/settings";
import type { Claim } from "../protocol.ts";

/** Undefined for anything that our page would not send. */
export function parseClaim(value: unknown): Claim | undefined {
  const { density, canResize } = Object(value);
  if (typeof density !== "number" || !(density > 0) || typeof canResize !== "boolean") return undefined;
  return { density: Math.min(Math.max(density, 1), MOST_SCALE), canResize };
}

/** The pages that say that the screen has their size. For a moment two may say so, and then the later one is right. */
export class Claims<Page> {
  readonly #claims = new Map<Page, Claim>();

  get latest(): Claim | undefined {
    return [...this.#claims.values()].at(-1);
  }

  set(page: Page, claim: Claim | undefined): void {
    this.#claims.delete(page);
    if (claim) this.#claims.set(page, claim);
  }
}
