import { randomUUID } from "node:crypto";

/** Long enough to resume a download that broke off. */
const LIFETIME_MS = 60 * 60_000;
const TICKET_LIMIT = 1000;

/** Unguessable names for downloads, so that no path stands in an address or in a proxy's log. */
export class Tickets {
  private readonly tickets = new Map<string, { path: string; expiry: number }>();

  issue(path: string): string {
    const ticket = randomUUID();
    this.renew(ticket, path);
    return ticket;
  }

  /** Each use starts the ticket's time anew. */
  redeem(ticket: string): string | undefined {
    const found = this.tickets.get(ticket);
    if (!found || found.expiry < performance.now()) return undefined;
    this.renew(ticket, found.path);
    return found.path;
  }

  renew(ticket: string, path: string): void {
    this.tickets.delete(ticket);
    this.tickets.set(ticket, { path, expiry: performance.now() + LIFETIME_MS });
    if (this.tickets.size > TICKET_LIMIT) this.tickets.delete(this.tickets.keys().next().value as string);
  }
}
