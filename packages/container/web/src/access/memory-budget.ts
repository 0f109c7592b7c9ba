import { clientOf } from "@baseimage-gui/http/limits";
import { warnSparingly } from "../logs/index.ts";
import type { Hold, Visitor } from "./visitor.ts";

/** Room for the largest clipboard being written and the next on its way, and for others' ordinary work. */
const BUDGET_BYTES = 48 * 1024 * 1024;

interface Holder {
  party: string;
  bytes: number;
  drop(): void;
}

/** All the guests of one link are one party, however many addresses they have. */
const partyOf = ({ link, user = "", address }: Visitor): string =>
  link ? `link ${link.id}` : `client ${clientOf(address)} ${user}`;

/** Bounds what all connections together make us hold. Whoever holds the most pays for an excess, oldest first. */
export class MemoryBudget {
  private readonly limit: number;
  /** Those that hold anything, in the order in which they began to. */
  private readonly holders = new Set<Holder>();
  private total = 0;

  constructor(limit: number) {
    this.limit = limit;
  }

  /** `drop` ends the connection. `close` is to be called when it has ended, for whatever reason. */
  open(party: string, drop: () => void): { hold: Hold; close(): void } {
    const kinds = new Map<string, number>();
    let isOpen = true;
    const close = (): void => {
      isOpen = false;
      this.change(holder, -holder.bytes);
    };
    const holder: Holder = {
      party,
      bytes: 0,
      drop() {
        close();
        drop();
      },
    };
    const hold: Hold = (kind, bytes) => {
      const step = bytes - (kinds.get(kind) ?? 0);
      if (!isOpen || step === 0) return;
      kinds.set(kind, bytes);
      this.change(holder, step);
      while (this.total > this.limit) this.mostToBlame().drop();
    };
    return { hold, close };
  }

  private change(holder: Holder, step: number): void {
    holder.bytes += step;
    this.total += step;
    if (holder.bytes > 0) this.holders.add(holder);
    else this.holders.delete(holder);
  }

  private mostToBlame(): Holder {
    const sums = new Map<string, number>();
    for (const { party, bytes } of this.holders) sums.set(party, (sums.get(party) ?? 0) + bytes);
    const most = Math.max(...sums.values());
    return [...this.holders].find(({ party }) => sums.get(party) === most) as Holder;
  }
}

const budget = new MemoryBudget(BUDGET_BYTES);

/** Opens a connection's account in the server's one budget. */
export function holdFor(visitor: Visitor, drop: () => void): ReturnType<MemoryBudget["open"]> {
  return budget.open(partyOf(visitor), () => {
    const what = `Unfinished messages take over ${BUDGET_BYTES / 1024 / 1024} MiB.`;
    warnSparingly("memory", `${what} A connection from ${visitor.address}, which held the most, was closed.`);
    drop();
  });
}
