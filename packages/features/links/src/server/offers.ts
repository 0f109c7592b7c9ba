import { ExplainedError, errorMessage, quote } from "@baseimage-gui/errors";
import type { FileAccess } from "@baseimage-gui/file-manager/access";
import { FAILED, type Offer, type Outcome, webAddress } from "../protocol.ts";

/** An application may open its sign-in page before anyone looks. */
const KEEP_MS = 5 * 60_000;
const KEEP_LIMIT = 5;
const OFFERS_A_PERIOD = 20;
const PERIOD_MS = 10_000;

type Page = (offer: Offer) => void;

const refusal = (what: string, fix: string): ExplainedError =>
  new ExplainedError({ what, consequence: "It is not offered to the viewer.", fix });

export class Offers {
  private readonly pages = new Set<Page>();
  private readonly files: FileAccess | undefined;
  private kept: { offer: Offer; time: number }[] = [];
  private recent: number[] = [];

  constructor(files: FileAccess | undefined) {
    this.files = files;
  }

  /** Returns what takes the page off again. */
  addPage(page: Page): () => void {
    this.pages.add(page);
    for (const { offer, time } of this.kept.splice(0)) if (performance.now() - time < KEEP_MS) page(offer);
    return () => this.pages.delete(page);
  }

  async open(target: string): Promise<Outcome> {
    try {
      this.count();
      const offer = await this.describe(target);
      for (const page of this.pages) page(offer);
      if (this.pages.size > 0) return { status: 0 };
      this.kept = [...this.kept, { offer, time: performance.now() }].slice(-KEEP_LIMIT);
      return { status: 0, message: "No browser is connected. The first to come within five minutes gets the offer." };
    } catch (error) {
      return { status: FAILED, message: errorMessage(error) };
    }
  }

  private count(): void {
    const now = performance.now();
    this.recent = this.recent.filter((time) => now - time < PERIOD_MS);
    if (this.recent.length >= OFFERS_A_PERIOD) {
      throw refusal(`This one follows ${OFFERS_A_PERIOD} others within ${PERIOD_MS / 1000} seconds.`, "Try it later.");
    }
    this.recent.push(now);
  }

  private async describe(target: string): Promise<Offer> {
    if (target.startsWith("/")) {
      if (!this.files)
        throw refusal(`${quote(target)} is a file, and the file manager is off.`, "Set WEB_FILE_MANAGER=1.");
      const file = await this.files.offer(target).catch(({ message }: Error) => {
        throw new Error(`The file manager cannot offer it. ${message} See WEB_FILE_MANAGER_ALLOWED_PATHS.`);
      });
      return { type: "file", ...file };
    }
    const address = webAddress(target);
    if (address) return { type: "link", address };
    throw refusal(`${quote(target)} is no http, https or mailto address.`, "Install xdg-utils and a program for it.");
  }
}
