import { EventEmitter } from "node:events";
import { PendingItems } from "@baseimage-gui/web";
import type { Notice } from "../protocol.ts";

const SUMMARY_LENGTH = 256;
const BODY_LENGTH = 4096;
const ACTION_LIMIT = 4;
const OPEN_LIMIT = 100;
const NOTICES_A_SECOND = 20;
/** How long notifications wait for the last page to come back, as after a reload. */
export const RETURN_MS = 5 * 60_000;

/** Why a notification was closed, as the specification numbers it. */
const EXPIRED = 1;
const DISMISSED = 2;
const WITHDRAWN = 3;

export interface Request {
  replaces: number;
  summary: string;
  body: string;
  /** Keys and labels in turn. */
  actions: string[];
  stays: boolean;
}

interface Events {
  closed: [id: number, reason: number];
  invoked: [id: number, key: string];
}

const shorten = (text: string, length: number): string =>
  text.length > length ? `${text.slice(0, length).toWellFormed()}…` : text;

/** The notifications that are open. */
export class NotificationStore extends EventEmitter<Events> {
  readonly open = new PendingItems<Notice>();
  /** The latest replacement of each, while they come too fast. */
  private readonly delayed = new Map<number, Notice>();
  private delayTimer: NodeJS.Timeout | undefined;
  private pages = 0;
  private awaitsReturn: NodeJS.Timeout | undefined;
  private lastId = 0;
  private second = { start: -Infinity, count: 0 };

  /** Returns the notification's id. A new one that is over the rate, or that no page can be expected to show, is closed. */
  post({ replaces, summary, body, actions, stays }: Request): number {
    const id = replaces || this.freshId();
    const notice: Notice = {
      type: "notice",
      id,
      postedAt: Date.now(),
      summary: shorten(summary, SUMMARY_LENGTH),
      body: shorten(body, BODY_LENGTH),
      actions: Array.from({ length: Math.min(actions.length >> 1, ACTION_LIMIT) }, (_, index) => ({
        key: actions[2 * index] as string,
        label: shorten(actions[2 * index + 1] as string, SUMMARY_LENGTH),
      })).filter(({ key }) => key.length <= SUMMARY_LENGTH),
      stays,
    };
    this.delayed.delete(id);
    if (this.isWithinRate() && (this.pages > 0 || this.awaitsReturn)) this.open.add(notice);
    else if (this.isOpen(id)) this.delay(notice);
    // A caller that waits for its notification to end has to get the id before it hears of that.
    else setImmediate(() => this.isOpen(id) || this.emit("closed", id, EXPIRED));
    for (const oldest of this.open.all.slice(0, -OPEN_LIMIT)) this.close(oldest.id, EXPIRED);
    return id;
  }

  /** Returns what is to be called when that page has left. */
  addPage(): () => void {
    this.pages++;
    clearTimeout(this.awaitsReturn);
    return () => {
      if (--this.pages > 0) return;
      this.awaitsReturn = setTimeout(() => {
        this.awaitsReturn = undefined;
        for (const { id, stays } of this.open.all) if (!stays) this.close(id, EXPIRED);
      }, RETURN_MS).unref();
    };
  }

  withdraw(id: number): void {
    this.close(id, WITHDRAWN);
  }

  answer({ id, actions }: Notice, action: unknown): void {
    const chosen = actions.find(({ key }) => key === action);
    if (chosen) this.emit("invoked", id, chosen.key);
    this.close(id, DISMISSED);
  }

  private delay(notice: Notice): void {
    this.delayed.set(notice.id, notice);
    this.delayTimer ??= setTimeout(() => {
      this.delayTimer = undefined;
      for (const latest of this.delayed.values()) this.open.add(latest);
      this.delayed.clear();
    }, 1000).unref();
  }

  private close(id: number, reason: number): void {
    this.delayed.delete(id);
    if (this.open.remove(id)) this.emit("closed", id, reason);
  }

  private isOpen(id: number): boolean {
    return this.open.all.some((notice) => notice.id === id);
  }

  /** Callers may bring ids of their own. */
  private freshId(): number {
    do this.lastId = (this.lastId % 0xffffffff) + 1;
    while (this.isOpen(this.lastId));
    return this.lastId;
  }

  private isWithinRate(): boolean {
    const now = performance.now();
    if (now - this.second.start >= 1000) this.second = { start: now, count: 0 };
    return ++this.second.count <= NOTICES_A_SECOND;
  }
}
