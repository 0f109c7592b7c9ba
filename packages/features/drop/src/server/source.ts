import { Connection, NEW_VALUE } from "@baseimage-gui/x-client/connection";
import type { XEvent } from "@baseimage-gui/x-client/library";
import { ANSWER_MS, type XdndPeer } from "./drag.ts";
import type { Target } from "./target.ts";

const TYPE = "text/uri-list";
const MESSAGES = ["XdndEnter", "XdndPosition", "XdndStatus", "XdndLeave", "XdndDrop", "XdndFinished"];
/** How long a window that has not finished with a drop can still read it. */
const LINGER_MS = 60_000;

/** The window that a drag comes from. It has a connection of its own, so nothing of it outlives the drag. */
export class Source implements XdndPeer {
  readonly offer: XdndPeer["offer"];
  wasFetched = false;
  #isAwaited = false;
  readonly #x: Connection;
  readonly #window: number;
  readonly #target: Target;
  readonly #list: Buffer;

  private constructor(x: Connection, target: Target, list: Buffer) {
    this.#x = x;
    this.#window = x.createWindow();
    this.#target = target;
    this.#list = list;
    this.offer = { type: x.atom(TYPE), action: x.atom("XdndActionCopy"), time: 0 };
    x.on("event", (event) => {
      if (event.name === "SelectionRequest") this.#serve(event);
      if (this.#is("XdndFinished", event)) this.#isAwaited = false;
    });
  }

  static async open(target: Target, list: Buffer): Promise<Source> {
    const x = await Connection.open(process.env.DISPLAY ?? ":0");
    await x.learnAtoms(TYPE, "XdndSelection", "XdndActionCopy", "XdndTypeList", ...MESSAGES);
    const source = new Source(x, target, list);
    await source.#takeSelection();
    return source;
  }

  send(message: string, values: number[]): void {
    const { recipient, window } = this.#target;
    if (message === "XdndDrop") this.#isAwaited = true;
    this.#x.client.SendClientMessage(recipient, window, this.#x.atom(message), 32, [this.#window, ...values], 0);
  }

  async next(message: string, limitMs: number): Promise<number[] | undefined> {
    return (await this.#x.next((event) => this.#is(message, event), limitMs))?.data.slice(1);
  }

  /** Closes the connection, once the target needs it no more or the next drag has begun. */
  retire(): void {
    const isEnd = (event: XEvent): boolean => event.name === "SelectionClear" || this.#is("XdndFinished", event);
    void this.#x.next(isEnd, this.#isAwaited ? LINGER_MS : ANSWER_MS).then(() => this.#x.client.terminate());
  }

  #is(message: string, { name, message_type }: XEvent): boolean {
    return name === "ClientMessage" && message_type === this.#x.atom(message);
  }

  async #takeSelection(): Promise<void> {
    const x = this.#x;
    // Only an event tells the server's time.
    x.client.ChangeProperty(0, this.#window, x.atom("XdndTypeList"), x.atom("ATOM"), 32, [this.offer.type]);
    this.offer.time = (await x.nextChange(this.#window, x.atom("XdndTypeList"), NEW_VALUE, ANSWER_MS))?.time ?? 0;
    x.client.SetSelectionOwner(this.#window, x.atom("XdndSelection"), this.offer.time);
  }

  #serve({ requestor, selection, target, time, property: named }: XEvent): void {
    const x = this.#x;
    const { type } = this.offer;
    let property = named || target;
    if (target === type) {
      x.client.ChangeProperty(0, requestor, property, type, 8, this.#list);
      this.wasFetched = true;
    } else if (target === x.atom("TARGETS")) {
      x.client.ChangeProperty(0, requestor, property, x.atom("ATOM"), 32, [target, type]);
    } else property = 0;
    x.client.SendEvent(requestor, 0, 0, { name: "SelectionNotify", time, requestor, selection, target, property });
  }
}
