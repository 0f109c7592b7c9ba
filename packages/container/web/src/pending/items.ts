import type { PendingItem } from "@baseimage-gui/protocol";
import type { Visitor } from "../access/visitor.ts";

/** One page's share of the items. */
export interface Subscription<Item> {
  /** The oldest comes first. */
  list(): Item[];
  /** The user has dealt with it, so it leaves all of that user's pages. */
  settle(id: unknown): void;
  close(): void;
}

interface Subscriber<Item> {
  recipient: string;
  isGuest: boolean;
  onChange(settled?: Item): void;
}

interface Entry<Item> {
  item: Item;
  recipients: Set<string>;
  /** It has gone to someone who is no guest. */
  hasOwner: boolean;
}

/**
 * Things that wait for a user to deal with them, across reloads and tabs. A recipient is an account, a share link, or
 * all who came in without either. An item is for the recipients that have a page open when it is added, or else for
 * the first to come. Someone who comes later does not get it, except the first owner after guests alone.
 */
export class PendingItems<Item extends PendingItem> {
  readonly #entries = new Map<unknown, Entry<Item>>();
  readonly #subscribers = new Set<Subscriber<Item>>();
  readonly #onSettled: ((item: Item) => void) | undefined;

  /** `onSettled` is called once all of an item's recipients have dealt with it. */
  constructor(onSettled?: (item: Item) => void) {
    this.#onSettled = onSettled;
  }

  /** The oldest comes first. */
  get all(): Item[] {
    return [...this.#entries.values()].map(({ item }) => item);
  }

  get hasSubscribers(): boolean {
    return this.#subscribers.size > 0;
  }

  add(item: Item): void {
    const entry = { recipients: new Set<string>(), hasOwner: false, ...this.#entries.get(item.id), item };
    for (const subscriber of this.#subscribers) this.#address(entry, subscriber);
    this.#entries.set(item.id, entry);
    this.#notify(entry.recipients);
  }

  /** Returns whether it was there. */
  remove(id: Item["id"]): boolean {
    const entry = this.#entries.get(id);
    this.#entries.delete(id);
    if (entry) this.#notify(entry.recipients);
    return entry !== undefined;
  }

  subscribe(
    { link, user = "" }: Pick<Visitor, "link" | "user">,
    onChange: (settled?: Item) => void,
  ): Subscription<Item> {
    const recipient = link ? `link ${link.id}` : `user ${user}`;
    const subscriber = { recipient, isGuest: link !== undefined, onChange };
    for (const entry of this.#entries.values()) {
      if (link ? entry.recipients.size === 0 : !entry.hasOwner) this.#address(entry, subscriber);
    }
    this.#subscribers.add(subscriber);
    return {
      list: () =>
        [...this.#entries.values()].flatMap(({ item, recipients }) => (recipients.has(recipient) ? [item] : [])),
      settle: (id) => this.#settle(id, recipient),
      close: () => void this.#subscribers.delete(subscriber),
    };
  }

  #address(entry: Entry<Item>, { recipient, isGuest }: Subscriber<Item>): void {
    entry.recipients.add(recipient);
    entry.hasOwner ||= !isGuest;
  }

  #settle(id: unknown, recipient: string): void {
    const entry = this.#entries.get(id);
    if (!entry?.recipients.delete(recipient)) return;
    const isOver = entry.recipients.size === 0 && this.#entries.delete(id);
    this.#notify(new Set([recipient]), entry.item);
    if (isOver) this.#onSettled?.(entry.item);
  }

  #notify(recipients: Set<string>, settled?: Item): void {
    for (const { recipient, onChange } of this.#subscribers) if (recipients.has(recipient)) onChange(settled);
  }
}
