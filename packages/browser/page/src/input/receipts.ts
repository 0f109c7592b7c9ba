import { signal } from "@preact/signals";

/** One question covers all the input of so long a time. */
export const GATHER_MS = 500;
export const OVERDUE_MS = 2500;

/** Finds out whether input arrives. A link that has gone silent looks like an application that has nothing to show. */
export class Receipts {
  readonly isOverdue = signal(false);
  readonly #confirm: () => Promise<unknown>;
  /** Inputs are numbered. */
  #last = 0;
  #lastKey = 0;
  #confirmed = 0;
  #timer: ReturnType<typeof setTimeout> | undefined;

  /** `confirm` resolves once all input so far has arrived, and rejects when the connection has ended. */
  constructor(confirm: () => Promise<unknown>) {
    this.#confirm = confirm;
  }

  get hasUnconfirmedKeys(): boolean {
    return this.#lastKey > this.#confirmed;
  }

  noteInput(kind: "key" | "pointer"): void {
    const isAsking = this.#last++ > this.#confirmed;
    if (kind === "key") this.#lastKey = this.#last;
    if (!isAsking) void this.#ask();
  }

  /** A part of a long text has arrived, so what is behind it is on its way. */
  noteProgress(): void {
    clearTimeout(this.#timer);
    this.isOverdue.value = false;
    if (this.#last === this.#confirmed) return;
    this.#timer = setTimeout(() => {
      this.isOverdue.value = true;
    }, OVERDUE_MS);
  }

  async #ask(): Promise<void> {
    for (this.noteProgress(); this.#last > this.#confirmed; this.noteProgress()) {
      await new Promise((resolve) => setTimeout(resolve, GATHER_MS));
      const asked = this.#last;
      try {
        await this.#confirm();
      } catch {
        return;
      }
      this.#confirmed = asked;
    }
  }
}
