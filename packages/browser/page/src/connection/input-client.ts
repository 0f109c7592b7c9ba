import { type DesktopRequest, keysymOf, type Locks, needsSpareKey, TYPED_AT_ONCE } from "@baseimage-gui/protocol";
import keysyms from "novnc-keysyms";
import { toast } from "../components/toasts.tsx";
import { KEYSYMS } from "../input/keys.ts";
import { inTurn } from "../input/order.ts";
import { Receipts } from "../input/receipts.ts";
import { t } from "../languages/index.ts";
import { ChannelClient } from "./channel-client.ts";
import { channel } from "./current-channel.ts";
import type { RequestError } from "./request-error.ts";

// noVNC prefers X's old keysyms, of which toolkits read some as another sign, or as none. Letters keep theirs, since
// GTK finds a menu's mnemonic by them.
const oldKeysymOf = keysyms.lookup;
keysyms.lookup = (point) => {
  const character = String.fromCodePoint(point);
  return /\p{L}/u.test(character) ? oldKeysymOf(point) : keysymOf(character);
};

const PIECE = new RegExp(`.{1,${TYPED_AT_ONCE}}`, "gsu");

/** noVNC's keys and pointer, with the help that our own server gives: see DesktopRequest. */
export class InputClient extends ChannelClient {
  readonly receipts = new Receipts(() => this.ask<object, DesktopRequest>({ type: "confirmInput" }));
  /** What this page has last made of the lock keys. The server's news of them is a round trip late. */
  #locks: Locks = {};
  /** Those of the user's keyboard, at its last key. */
  #ownLocks: Locks | undefined;

  get #hasHelp(): boolean {
    return channel.peek() === this && !this.viewOnly;
  }

  /** Types text that comes from no key, as an input method's does. */
  type(text: string): void {
    if (!this.#hasHelp) {
      for (const character of text) this.sendKey(keysymOf(character), null);
      return;
    }
    for (const piece of text.replace(/\r\n/g, "\n").match(PIECE) ?? [])
      this.#requestWithoutCaps({ type: "type", text: piece });
  }

  override sendKey(keysym: number, code: string | null, down?: boolean): void {
    if (this.#hasHelp && down !== undefined) {
      this.receipts.noteInput("key");
      if (down && needsSpareKey(keysym)) this.#requestWithoutCaps({ type: "lendKey", keysym });
    }
    inTurn(() => super.sendKey(keysym, code, down));
  }

  /** noVNC would press a lock key that differs, which switches it the wrong way if the server's news is out of date. */
  protected override _handleKeyEvent(
    keysym: number,
    code: string,
    down: boolean,
    numLock: boolean | null,
    capsLock: boolean | null,
  ): void {
    if (!this.#hasHelp) return void super._handleKeyEvent(keysym, code, down, numLock, capsLock);
    const differs = (known: { [Lock in keyof Locks]: boolean | null }): boolean =>
      (capsLock !== null && known.capsLock !== capsLock) || (numLock !== null && known.numLock !== numLock);
    const reported = { capsLock: this._remoteCapsLock, numLock: this._remoteNumLock };
    if (down && (keysym === KEYSYMS.CapsLock || keysym === KEYSYMS.NumLock)) {
      // Browsers disagree on whether a lock key's event has the state before it or after it.
      if (this.#ownLocks) this.#request({ type: "setLocks", ...this.#ownLocks });
      [this.#ownLocks, this.#locks] = [undefined, {}];
    } else if (down) {
      this.#ownLocks = { capsLock: capsLock ?? undefined, numLock: numLock ?? undefined };
      if (differs(this.#locks) || differs(reported)) this.#request({ type: "setLocks", ...this.#ownLocks });
      this.#locks = this.#ownLocks;
    }
    this.sendKey(keysym, code, down);
  }

  protected override _sendMouse(x: number, y: number, buttons: number): void {
    if (this.#hasHelp) this.receipts.noteInput("pointer");
    inTurn(() => super._sendMouse(x, y, buttons));
  }

  /** For a request that may switch Caps Lock off. */
  #requestWithoutCaps(request: DesktopRequest): void {
    this.#locks = { ...this.#locks, capsLock: false };
    this.#request(request);
  }

  #request(request: DesktopRequest): void {
    this.receipts.noteInput("key");
    this.ask(request).then(
      () => this.receipts.noteProgress(),
      ({ code, message }: RequestError) => {
        if (code !== "lost") toast(`${message} ${t("Check that all you typed has arrived.")}`, { kind: "error" });
      },
    );
  }
}
