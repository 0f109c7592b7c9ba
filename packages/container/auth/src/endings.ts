import { asEnding, type Ending } from "@baseimage-gui/protocol";

export const ENDING_LIMIT = 256;

/** Why the latest sessions or links have ended, by their tokens' hashes. It lets no one in. */
export class Endings {
  /** Oldest first. */
  private readonly known = new Map<string, Ending>();

  get(tokenHash: string): Ending | undefined {
    return this.known.get(tokenHash);
  }

  add(tokenHash: string, ending: Ending): void {
    this.known.set(tokenHash, ending);
    if (this.known.size > ENDING_LIMIT) this.known.delete(this.known.keys().next().value as string);
  }

  /** Takes what `toJSON` gave, and passes over anything else. */
  restore(stored: unknown): void {
    for (const pair of Array.isArray(stored) ? stored : []) {
      const [tokenHash, ending] = [pair?.[0], asEnding(pair?.[1])];
      if (typeof tokenHash === "string" && ending) this.add(tokenHash, ending);
    }
  }

  toJSON(): [tokenHash: string, ending: Ending][] {
    return [...this.known];
  }
}
