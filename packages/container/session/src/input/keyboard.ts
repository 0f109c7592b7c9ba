// Makes keys yield the characters that are meant, for the page, the API and MCP alike. Each of them presses the keys
// over its own VNC connection, so that the X server releases them when that ends.
import { setTimeout as delay } from "node:timers/promises";
import { type Locks, needsSpareKey } from "@baseimage-gui/protocol";
import type { Connection } from "@baseimage-gui/x-client/connection";
import { DesktopError } from "../errors.ts";
import { KeycodeAllocator, type Keymap } from "./keycode-allocator.ts";
import { catchUp } from "./keymap.ts";
import { chord, type KeyEvent, keystrokesFor } from "./keystrokes.ts";
import { KEYS_AT_ONCE, partsToType } from "./text-parts.ts";

/** How long typing waits for an application that is busy. */
const PATIENCE_SECONDS = 20;
/** For a while after that was in vain, waits are brief, so that the input behind them gets its turn. */
const [IMPATIENT_MS, BRIEF_MS] = [5000, 100];
const LOCK_MASKS = { capsLock: 2, numLock: 16 };
const LOCKING_MS = 1000;
const NOT_PRESSED = "The key was not pressed.";
const CAPS_LOCK = 0xffe5;
const LAST_LATIN_1 = 0xff;

const isShift = (keysym: number): boolean => keysym === 0xffe1 || keysym === 0xffe2;
const isKeypadMotion = (keysym: number): boolean => keysym >= 0xff95 && keysym <= 0xff9f;
const isKeypadDigit = (keysym: number): boolean => keysym === 0xffae || (keysym >= 0xffb0 && keysym <= 0xffb9);

/** For keys that come from no keyboard. Under Caps Lock, Xvnc would add Shift to Ctrl+S. */
const locksFor = (keysyms: number[]): Locks => ({
  capsLock: keysyms.includes(CAPS_LOCK) ? undefined : false,
  numLock: keysyms.some(isKeypadDigit) || (keysyms.some(isKeypadMotion) ? false : undefined),
});

const notReading = (consequence: string): DesktopError =>
  new DesktopError(
    "silent",
    `The application has not read its keys for ${PATIENCE_SECONDS} seconds.`,
    "Type the rest once it answers.",
    consequence,
  );

/** Resolves once the X server has carried them out. */
type SendKeys = (events: KeyEvent[]) => Promise<void>;

export class Keyboard {
  readonly #x: Connection;
  readonly #allocator = new KeycodeAllocator();
  /** The keycodes of which the application has read every press, and which may therefore change their meaning. */
  #read = new Set<number>();
  #lastLoan: Promise<unknown> = Promise.resolve();
  #lastLocking: Promise<unknown> = Promise.resolve();
  #gaveUpAt = Number.NEGATIVE_INFINITY;

  constructor(x: Connection) {
    this.#x = x;
  }

  /** Unlike a press of their keys, this has the same outcome whatever anyone has left on. */
  setLocks(locks: Locks): Promise<void> {
    return this.#withLocks(locks, async () => {});
  }

  /** For a key of a keyboard that has locks of its own. Resolves once a press of the keysym gives just that. */
  async lendKey(keysym: number): Promise<void> {
    await this.#lendAll([keysym], NOT_PRESSED);
    const row = [...(await this.#readKeymap()).values()].find((keysyms) => keysyms.includes(keysym));
    // The X server gives a key both cases if it knows them. To any other, toolkits would apply Caps Lock.
    if (!row?.[1]) await this.setLocks({ capsLock: false });
  }

  async type(text: string, send: SendKeys): Promise<void> {
    let typed = 0;
    for (const keysyms of partsToType(text)) {
      await this.#lendAll(keysyms, `Only the first ${typed} characters were typed.`);
      const events = await keystrokesFor(this.#x, keysyms);
      await this.#withLocks(locksFor(keysyms), () => send(events));
      typed += keysyms.length;
      // A typist who is stopped should have left little for the application to read.
      if (keysyms.length === KEYS_AT_ONCE) await catchUp(this.#x);
    }
  }

  /** Presses a key, or several together. */
  async press(keysyms: number[], send: SendKeys): Promise<void> {
    await this.#lendAll(keysyms, NOT_PRESSED);
    // For "t" itself, Xvnc would lift the Shift of Ctrl+Shift+T.
    const rows = keysyms.some(isShift) ? [...(await this.#readKeymap()).values()] : [];
    const shifted = (keysym: number): number => rows.find(([first]) => first === keysym)?.[1] || keysym;
    const events = chord(...keysyms.map((keysym) => (keysym <= LAST_LATIN_1 ? shifted(keysym) : keysym)));
    await this.#withLocks(locksFor(keysyms), () => send(events));
  }

  /** No one else sets the locks during the work, unless that takes long, as it does for a viewer who has stalled. */
  #withLocks(locks: Locks, work: () => Promise<void>): Promise<void> {
    const maskOf = (isWanted: (state: boolean | undefined) => unknown): number =>
      (isWanted(locks.capsLock) ? LOCK_MASKS.capsLock : 0) | (isWanted(locks.numLock) ? LOCK_MASKS.numLock : 0);
    const affected = maskOf((state) => state !== undefined);
    const before = this.#lastLocking;
    const done = before.then(async () => {
      const xkb = await this.#x.extension("xkb");
      xkb.LatchLockState(xkb.UseCoreKbd, affected, maskOf(Boolean), false, 0, 0, 0, false, 0);
      await this.#x.sync();
      await work();
    });
    this.#lastLocking = before.then(() => Promise.race([done.catch(() => {}), delay(LOCKING_MS)]));
    return done;
  }

  /** BORROWED_AT_ONCE of the keysyms may need a spare key. `failure` is what follows if they cannot have one. */
  async #lendAll(keysyms: number[], failure: string): Promise<void> {
    const borrowers = keysyms.filter(needsSpareKey);
    if (borrowers.length === 0) return;
    const loan = this.#lastLoan.then(() => this.#lend(borrowers));
    this.#lastLoan = loan.catch(() => {});
    if (!(await loan)) throw notReading(failure);
  }

  /** False if that would change a character which the application has yet to read. */
  async #lend(keysyms: number[]): Promise<boolean> {
    const keymap = await this.#readKeymap();
    const changes = this.#allocator.plan(keymap, keysyms);
    const mayBeUnread = [...changes.keys()].some((key) => keymap.get(key)?.[0] && !this.#read.has(key));
    if (mayBeUnread && !(await this.#catchUp())) return false;
    if (changes.size > 0) {
      for (const [key, keysym] of changes) this.#x.client.ChangeKeyboardMapping(key, 1, [keysym]);
      await this.#catchUp();
    }
    for (const [key, row] of keymap) {
      if (changes.has(key) || keysyms.some((keysym) => row.includes(keysym))) this.#read.delete(key);
    }
    return true;
  }

  async #readKeymap(): Promise<Keymap> {
    const { min_keycode: first, max_keycode: last } = this.#x.display;
    const rows = await this.#x.ask<number[][]>((done) =>
      this.#x.client.GetKeyboardMapping(first, last - first + 1, done),
    );
    return new Map(rows.map((row, at) => [first + at, row]));
  }

  async #catchUp(): Promise<boolean> {
    const isImpatient = performance.now() - this.#gaveUpAt < IMPATIENT_MS;
    const hasRead = await catchUp(this.#x, isImpatient ? BRIEF_MS : PATIENCE_SECONDS * 1000);
    this.#gaveUpAt = hasRead ? Number.NEGATIVE_INFINITY : performance.now();
    if (hasRead) this.#read = new Set(this.#allocator.lent);
    return hasRead;
  }
}
