import { randomUUID } from "node:crypto";
import { ExplainedError, errorMessage, explain, quote } from "@baseimage-gui/errors";
import type { FileAccess } from "@baseimage-gui/file-manager/access";
import { PendingItems, warnSparingly } from "@baseimage-gui/web";
import { FAILED, type Offer, type Outcome, type Target, webAddress } from "../protocol.ts";

/** As long as the file manager's ticket for a download lasts. */
export const KEEP_MS = 60 * 60_000;
export const MOST_OFFERS = 50;
const OFFERS_A_PERIOD = 20;
const PERIOD_MS = 10_000;

const refusal = (what: string, fix: string): ExplainedError =>
  new ExplainedError({ what, consequence: "It is not offered to the viewer.", fix });

/** Holds what the application has opened until a viewer answers it. */
export class Offers {
  readonly pending = new PendingItems<Offer>(({ id }) => this.remove(id));
  private readonly files: FileAccess | undefined;
  /** By the offer's id. */
  private readonly kept = new Map<string, { target: string; expiry: NodeJS.Timeout }>();
  private recent: number[] = [];

  constructor(files: FileAccess | undefined) {
    this.files = files;
  }

  async open(target: string): Promise<Outcome> {
    try {
      this.count();
      this.add(target, await this.describe(target));
      if (this.pending.hasSubscribers) return { status: 0 };
      return { status: 0, message: "No browser is connected. The first to come within an hour gets the offer." };
    } catch (error) {
      return { status: FAILED, message: errorMessage(error) };
    }
  }

  private add(target: string, description: Target): void {
    // A link that was clicked twice is offered once.
    for (const [id, earlier] of this.kept) if (earlier.target === target) this.remove(id);
    const [oldest] = this.kept.keys();
    if (oldest && this.kept.size >= MOST_OFFERS) {
      this.remove(oldest);
      const what = `More than ${MOST_OFFERS} links and files wait for an answer.`;
      const fix = "Open or dismiss them in the page.";
      warnSparingly("offers", explain({ what, consequence: "The oldest is discarded.", fix }));
    }
    const id = randomUUID();
    this.kept.set(id, { target, expiry: setTimeout(() => this.remove(id), KEEP_MS).unref() });
    this.pending.add({ ...description, id });
  }

  private remove(id: string): void {
    clearTimeout(this.kept.get(id)?.expiry);
    this.kept.delete(id);
    this.pending.remove(id);
  }

  private count(): void {
    const now = performance.now();
    this.recent = this.recent.filter((time) => now - time < PERIOD_MS);
    if (this.recent.length >= OFFERS_A_PERIOD) {
      throw refusal(`This one follows ${OFFERS_A_PERIOD} others within ${PERIOD_MS / 1000} seconds.`, "Try it later.");
    }
    this.recent.push(now);
  }

  private async describe(target: string): Promise<Target> {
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
