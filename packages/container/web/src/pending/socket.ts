import type { PendingIds, PendingItem } from "@baseimage-gui/protocol";
import type { WebSocket } from "ws";
import type { Visitor } from "../access/visitor.ts";
import type { PendingItems, Subscription } from "./items.ts";

const INVALID_DATA = 1007;

function parseAnswer(data: unknown): Record<string, unknown> | undefined {
  try {
    return Object(JSON.parse(String(data)));
  } catch {
    return undefined;
  }
}

/**
 * Keeps a page's list like the server's. One message is under way at a time, so a page that is slow to read misses
 * nothing and makes nothing pile up. `onAnswer` hears only of the page's own items.
 */
export function servePending<Item extends PendingItem>(
  socket: WebSocket,
  visitor: Visitor,
  items: PendingItems<Item>,
  onAnswer: (item: Item, answer: Record<string, unknown>, subscription: Subscription<Item>) => void,
): void {
  const subscription = items.subscribe(visitor, sendNext);
  let sent: Item[] | undefined;
  let isSending = false;

  function nextMessage(): Item | PendingIds | undefined {
    const list = subscription.list();
    const ids = list.map(({ id }) => id);
    if (!sent?.every(({ id }) => ids.includes(id))) {
      sent = sent?.filter(({ id }) => ids.includes(id)) ?? [];
      return { type: "pending", ids };
    }
    const item = list.find((each) => !sent?.includes(each));
    if (item) sent = [...sent.filter(({ id }) => id !== item.id), item];
    return item;
  }

  function sendNext(): void {
    const message = !isSending && nextMessage();
    if (!message) return;
    isSending = true;
    socket.send(JSON.stringify(message), (error) => {
      isSending = false;
      if (!error) sendNext();
    });
  }

  socket.on("close", subscription.close).on("message", (data) => {
    const answer = parseAnswer(data);
    if (!answer) return socket.close(INVALID_DATA, "That is no answer.");
    const item = subscription.list().find(({ id }) => id === answer.id);
    if (item) onAnswer(item, answer, subscription);
  });
  sendNext();
}
