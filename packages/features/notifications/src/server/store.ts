import { EventEmitter } from "node:events";
import type { FromPage, Notice, ToPage } from "../protocol.ts";

const SUMMARY_LENGTH = 256;
const BODY_LENGTH = 4096;
const ACTION_LIMIT = 4;
const OPEN_LIMIT = 100;
const NOTICES_A_SECOND = 20;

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
  message: [ToPage];
  closed: [id: number, reason: number];
  invoked: [id: number, key: string];
}

const shorten = (text: string, length: number): string =>
  text.length > length ? `${text.slice(0, length).toWellFormed()}…` : text;

/** The notifications that are open. */
export class NotificationStore extends EventEmitter<Events> {
  private readonly open = new Map<number, Notice>();
  private lastId = 0;
  private second = { start: -Infinity, count: 0 };

  /** Returns the notification's id. One that is over the rate is closed unseen. */
  post({ replaces, summary, body, actions, stays }: Request): number {
    const id = replaces || this.freshId();
    const notice: Notice = {
      type: "notice",
      id,
      summary: shorten(summary, SUMMARY_LENGTH),
      body: shorten(body, BODY_LENGTH),
      actions: Array.from({ length: Math.min(actions.length >> 1, ACTION_LIMIT) }, (_, index) => ({
        key: actions[2 * index] as string,
        label: shorten(actions[2 * index + 1] as string, SUMMARY_LENGTH),
      })).filter(({ key }) => key.length <= SUMMARY_LENGTH),
      stays,
    };
    this.open.set(id, notice);
    if (this.open.size > OPEN_LIMIT) this.close(this.open.keys().next().value as number, EXPIRED);
    // A caller that waits for its notification to end has to get the id before it hears of that.
    if (this.isWithinRate() && this.listenerCount("message") > 0) this.emit("message", notice);
    else setImmediate(() => this.open.get(id) === notice && this.close(id, EXPIRED));
    return id;
  }

  withdraw(id: number): void {
    this.close(id, WITHDRAWN);
  }

  answer({ id, action }: FromPage): void {
    const chosen = this.open.get(id)?.actions.find(({ key }) => key === action);
    if (chosen) this.emit("invoked", id, chosen.key);
    this.close(id, DISMISSED);
  }

  private close(id: number, reason: number): void {
    if (!this.open.delete(id)) return;
    this.emit("message", { type: "withdrawn", id });
    this.emit("closed", id, reason);
  }

  /** Callers may bring ids of their own. */
  private freshId(): number {
    do this.lastId = (this.lastId % 0xffffffff) + 1;
    while (this.open.has(this.lastId));
    return this.lastId;
  }

  private isWithinRate(): boolean {
    const now = performance.now();
    if (now - this.second.start >= 1000) this.second = { start: now, count: 0 };
    return ++this.second.count <= NOTICES_A_SECOND;
  }
}
