import type { Socket } from "node:net";

const REPEAT_MS = 60_000;

/** For what a stranger can cause at will: it warns once a minute for each of a fixed set of topics. */
export function sparingly(warn: (text: string) => void): (topic: string, text: string) => void {
  const warnedAt = new Map<string, number>();
  return (topic, text) => {
    if (performance.now() - (warnedAt.get(topic) ?? -Infinity) < REPEAT_MS) return;
    warnedAt.set(topic, performance.now());
    warn(text);
  };
}

/** One client is an IPv4 address or an IPv6 /64, since a single machine has all of that to choose from. */
export function clientOf(address: string): string {
  if (!address.includes(":")) return address;
  const [head = [], tail = []] = address.split("::").map((part) => part.split(":").filter(Boolean));
  const groups = [...head, ...Array(8 - head.length - tail.length).fill("0"), ...tail];
  return groups
    .slice(0, 4)
    .map((group) => Number.parseInt(group, 16))
    .join(":");
}

/** Counts what is open, in all and for each client. */
export class Quota {
  private readonly limits: { total: number; each: number };
  private readonly counts = new Map<string, number>();
  private total = 0;

  constructor(total: number, each = total) {
    this.limits = { total, each };
  }

  /** Returns the function that gives the place back, or undefined if there is none. `shared` addresses have many users. */
  take(address: string, shared = false): (() => void) | undefined {
    const client = clientOf(address);
    const isClientFull = !shared && (this.counts.get(client) ?? 0) >= this.limits.each;
    if (isClientFull || this.total >= this.limits.total) return undefined;
    this.add(client, 1);
    return () => this.add(client, -1);
  }

  /** Whether there is a place for it, which it then has until it closes. */
  admit(socket: Socket, address: string, shared = false): boolean {
    const release = this.take(address, shared);
    if (release) socket.once("close", release);
    return release !== undefined;
  }

  private add(client: string, step: number): void {
    const count = (this.counts.get(client) ?? 0) + step;
    if (count === 0) this.counts.delete(client);
    else this.counts.set(client, count);
    this.total += step;
  }
}

const FREE_GUESSES = 5;
export const GUESS_INTERVAL_SECONDS = 5;
const INTERVAL_MS = GUESS_INTERVAL_SECONDS * 1000;
const CLIENT_LIMIT = 10_000;

/** Gives each client a few wrong passwords at once, and then one every few seconds. */
export class GuessLimiter {
  /** When each client's failures will all be forgiven; the client that has been quiet longest comes first. */
  private readonly forgivenAt = new Map<string, number>();
  private readonly onFailure: (address: string) => void;

  constructor(onFailure: (address: string) => void) {
    this.onFailure = onFailure;
  }

  /** Undefined if the client may not guess now. A guess counts from its start, so parallel ones gain nothing. */
  async attempt(address: string, check: () => Promise<boolean>): Promise<boolean | undefined> {
    return this.begin(address) ? this.settle(address, await check()) : undefined;
  }

  attemptNow(address: string, check: () => boolean): boolean | undefined {
    return this.begin(address) ? this.settle(address, check()) : undefined;
  }

  private begin(address: string): boolean {
    const mayGuess = this.debtOf(clientOf(address)) <= (FREE_GUESSES - 1) * INTERVAL_MS;
    if (mayGuess) this.charge(clientOf(address), INTERVAL_MS);
    return mayGuess;
  }

  private settle(address: string, isRight: boolean): boolean {
    if (isRight) this.charge(clientOf(address), -INTERVAL_MS);
    else this.onFailure(address);
    return isRight;
  }

  private debtOf(client: string): number {
    return Math.max(0, (this.forgivenAt.get(client) ?? 0) - performance.now());
  }

  private charge(client: string, ms: number): void {
    const debt = this.debtOf(client) + ms;
    this.forgivenAt.delete(client);
    if (debt > 0) this.forgivenAt.set(client, performance.now() + debt);
    if (this.forgivenAt.size > CLIENT_LIMIT) this.forgivenAt.delete(this.forgivenAt.keys().next().value as string);
  }
}
