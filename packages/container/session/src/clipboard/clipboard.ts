import type { ClipboardChange } from "@baseimage-gui/protocol";
import { type Connection, DELETED, NEW_VALUE } from "@baseimage-gui/x-client/connection";
import type { XEvent } from "@baseimage-gui/x-client/library";
import { activeToolkitWindow } from "../input/keymap.ts";
import { type Content, PATIENCE_MS, readClipboard } from "./clipboard-reader.ts";

/** What fits in one request. */
const PART_BYTES = 250_000;
/** XFIXES tells of a new owner, of the end of the owner's window, and of the end of its program. */
const [OWNER_CHANGES, NEW_OWNER] = [0b111, 0];
const TEXT_TARGETS = ["UTF8_STRING", "text/plain;charset=utf-8", "text/plain", "TEXT", "STRING"];

/** The X clipboard. What is written stays here, and is handed to each program that asks for it. */
export class Clipboard {
  readonly #x: Connection;
  readonly #window: number;
  #content: Content | undefined;
  #ownedSince = 0;
  /** The event for our own clearing looks like that for any other program's. */
  #unheardWrites = 0;
  /** Counts other programs' requests for the content, and for its parts. */
  handovers = 0;
  /** The transfer from the present owner, which all who ask meanwhile share. */
  #reading: Promise<Content | undefined> | undefined;

  constructor(x: Connection) {
    this.#x = x;
    this.#window = x.createWindow();
  }

  /** `onChange` is for what other programs do. Selecting text changes PRIMARY, and is no copy. */
  async watch(onChange: (change: ClipboardChange) => void): Promise<void> {
    const x = this.#x;
    x.on("event", (event) => {
      if (event.name === "SelectionRequest") this.#serve(event).catch(() => {});
      if (event.name !== "SelectionNotify" || event.subtype === undefined) return;
      this.#reading = undefined;
      if (event.subtype !== NEW_OWNER) onChange("abandoned");
      else if (this.#unheardWrites > 0 && [0, this.#window].includes(event.owner)) this.#unheardWrites--;
      else onChange(event.owner === 0 ? "cleared" : "copied");
    });
    (await x.extension("fixes")).SelectSelectionInput(this.#window, x.atom("CLIPBOARD"), OWNER_CHANGES);
  }

  read(): Promise<Content | undefined> {
    this.#reading ??= readClipboard(this.#x).finally(() => {
      this.#reading = undefined;
    });
    return this.#reading;
  }

  /** Resolves once any program that pastes gets it. */
  async write(content: Content): Promise<void> {
    const x = this.#x;
    // Toolkits tell one content from the next by the time of ownership, and only an event tells the server's time.
    x.client.ChangeProperty(0, this.#window, x.atom("TIMESTAMP"), x.atom("INTEGER"), 32, []);
    const now = await x.nextChange(this.#window, x.atom("TIMESTAMP"), NEW_VALUE, PATIENCE_MS);
    this.#ownedSince = now?.time ?? 0;
    this.#content = content;
    const owner = content.bytes.length > 0 ? this.#window : 0;
    this.#unheardWrites++;
    x.client.SetSelectionOwner(owner, x.atom("CLIPBOARD"), 0);
    if (await this.#mayTakePrimary()) x.client.SetSelectionOwner(owner, x.atom("PRIMARY"), 0);
    await x.sync();
  }

  /** Terminals paste PRIMARY on Shift+Insert. But an editor that loses it deselects what the paste was to replace. */
  async #mayTakePrimary(): Promise<boolean> {
    const x = this.#x;
    const owner = await x.ask<number>((done) => x.client.GetSelectionOwner(x.atom("PRIMARY"), done));
    return owner === 0 || owner === this.#window || (await activeToolkitWindow(x)) === undefined;
  }

  async #serve({ requestor, selection, target, time, property: named }: XEvent): Promise<void> {
    const x = this.#x;
    const property = named || target;
    const put = (type: number, data: Buffer | number[]): void =>
      x.client.ChangeProperty(0, requestor, property, type, Buffer.isBuffer(data) ? 8 : 32, data);
    const answer = (result: number): void =>
      x.client.SendEvent(requestor, 0, 0, {
        name: "SelectionNotify",
        time,
        requestor,
        selection,
        target,
        property: result,
      });

    this.handovers++;
    const form = this.#convert(target);
    if (!form) return answer(0);
    const [type, data] = form;
    if (!Buffer.isBuffer(data) || data.length <= PART_BYTES) {
      put(type, data);
      return answer(property);
    }
    x.watchProperties(requestor);
    put(x.atom("INCR"), [data.length]);
    // The requestor may delete an older value first, which must not count as asking for a part.
    await x.nextChange(requestor, property, NEW_VALUE, PATIENCE_MS);
    answer(property);
    for (let at = 0; await x.nextChange(requestor, property, DELETED, PATIENCE_MS); at += PART_BYTES) {
      this.handovers++;
      put(type, data.subarray(at, at + PART_BYTES));
      if (at >= data.length) return;
    }
  }

  #convert(target: number): [type: number, data: Buffer | number[]] | undefined {
    const x = this.#x;
    if (!this.#content) return undefined;
    const { type, bytes } = this.#content;
    const targets = ["TARGETS", "TIMESTAMP", ...(type === "image/png" ? [type] : TEXT_TARGETS)];
    switch (targets.find((name) => x.atom(name) === target)) {
      case undefined:
        return undefined;
      case "TARGETS":
        return [x.atom("ATOM"), targets.map((name) => x.atom(name))];
      case "TIMESTAMP":
        return [x.atom("INTEGER"), [this.#ownedSince]];
      case "STRING":
        return [target, Buffer.from(bytes.toString().replace(/[\u0100-\u{10ffff}]/gu, "?"), "latin1")];
      case "TEXT":
        return [x.atom("UTF8_STRING"), bytes];
      default:
        return [target, bytes];
    }
  }
}
