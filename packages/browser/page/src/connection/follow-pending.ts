import type { PendingIds, PendingItem } from "@baseimage-gui/protocol";
import { openSocket } from "../addresses.ts";
import { keepOpen } from "./keep-open.ts";
import { hasEnded } from "./state.ts";

/** Takes the item off the page, and tells the server. */
export type Respond<Answer> = (answer: Answer) => void;

interface Entry {
  /** The item as it came, to know it when it comes again. */
  text: string;
  hide?(): void;
  answer?: string;
}

/**
 * Shows each item that the server has pending on a feature's WebSocket, until it is answered here or elsewhere. `show`
 * returns what hides the item. An answer is given again after a lost connection, if the server still lacks it.
 */
export function followPending<Item extends PendingItem & { type: string }, Answer extends object = object>(
  name: string,
  show: (item: Item, respond: Respond<Answer>) => () => void,
): void {
  const entries = new Map<PendingItem["id"], Entry>();
  let socket: WebSocket | undefined;

  function sendAnswer({ answer }: Entry): void {
    if (answer && socket?.readyState === WebSocket.OPEN) socket.send(answer);
  }

  function hide(entry: Entry | undefined): void {
    entry?.hide?.();
    delete entry?.hide;
  }

  function take(item: Item, text: string): void {
    const earlier = entries.get(item.id);
    if (earlier?.text === text) return void sendAnswer(earlier);
    hide(earlier);
    const entry: Entry = { text };
    entries.set(item.id, entry);
    entry.hide = show(item, (answer) => {
      if (!entry.hide) return;
      hide(entry);
      entry.answer = JSON.stringify({ ...answer, id: item.id });
      sendAnswer(entry);
    });
  }

  function keepOnly({ ids }: PendingIds): void {
    for (const [id, entry] of entries) if (!ids.includes(id) && entries.delete(id)) hide(entry);
  }

  // The browser's own notifications go too.
  hasEnded.subscribe((isOver) => isOver && keepOnly({ type: "pending", ids: [] }));
  keepOpen(() => {
    socket = openSocket(name);
    socket.onmessage = ({ data }) => {
      const message = JSON.parse(data);
      if (message.type === "pending") keepOnly(message);
      else take(message, data);
    };
    return socket;
  });
}
