import { openSocket } from "@baseimage-gui/page";
import type { Batch, Entry, Operation, Reply, RequestOf, ResultOf } from "../protocol.ts";
import { Failure } from "./reasons.ts";

interface Waiting {
  resolve(result: object): void;
  reject(failure: Failure): void;
  onEntries?: (entries: Entry[]) => void;
}

/** A socket to the file manager, opened when it is needed. The server answers in order. */
export class Connection {
  private link: { socket: WebSocket; opened: Promise<unknown>; waiting: Waiting[] } | undefined;
  private hasOpened = false;

  /** Rejects with a `Failure`. */
  ask<Name extends Operation>(
    type: Name,
    request: RequestOf<Name>,
    onEntries?: Waiting["onEntries"],
  ): Promise<ResultOf<Name>> {
    return this.send(JSON.stringify({ type, ...request }), onEntries) as Promise<ResultOf<Name>>;
  }

  send(message: string | ArrayBuffer, onEntries?: Waiting["onEntries"]): Promise<object> {
    this.link ??= this.connect();
    const { socket, opened, waiting } = this.link;
    void opened.then(() => socket.send(message));
    return new Promise((resolve, reject) => waiting.push({ resolve, reject, onEntries }));
  }

  /** Whatever is waiting fails at once, and the server drops an unfinished upload. */
  close(): void {
    const { link } = this;
    if (!link) return;
    this.link = undefined;
    Object.assign(link.socket, { onopen: null, onclose: null, onmessage: null }).close(1000);
    for (const { reject } of link.waiting) reject(new Failure(this.hasOpened ? "lost" : "unreachable"));
  }

  private connect(): NonNullable<Connection["link"]> {
    const socket = openSocket("filemanager");
    const waiting: Waiting[] = [];
    this.hasOpened = false;
    socket.onopen = () => {
      this.hasOpened = true;
    };
    socket.onclose = () => this.close();
    socket.onmessage = ({ data }) => {
      const message: Batch | Reply = JSON.parse(data);
      if ("entries" in message) waiting[0]?.onEntries?.(message.entries);
      else if ("error" in message) waiting.shift()?.reject(new Failure(message.reason, message));
      else waiting.shift()?.resolve(message.result);
    };
    return { socket, waiting, opened: new Promise((resolve) => socket.addEventListener("open", resolve)) };
  }
}
