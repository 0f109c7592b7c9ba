// A character that the layout lacks is lent a spare key, which is taken back for a later one.
// An application looks a key up only when it gets round to it, so it must not be left too far behind.
import { readFile } from "node:fs/promises";
import { setTimeout as delay } from "node:timers/promises";
import type { Connection } from "@baseimage-gui/x-client/connection";
import type { XEvent } from "@baseimage-gui/x-client/library";

const PING_LIMIT_MS = 5000;
/** A window that closes, as a dialog does at Return, never answers. */
const PING_AGAIN_MS = 250;
const GUESS_MS = 30;
const BUSY_SLEEPS = 300;
/** From here on, the usual layout has only keys for media and for launching programs. */
const FIRST_MEDIA_KEY = 136;
const isMediaKeysym = (keysym: number): boolean => keysym >>> 16 === 0x1008;

/** Gives Xvnc dozens more keys to lend. It puts a media key back if a viewer presses one. */
async function freeMediaKeys(x: Connection): Promise<void> {
  const count = x.display.max_keycode - FIRST_MEDIA_KEY + 1;
  const keys = await x.ask<number[][]>((done) => x.client.GetKeyboardMapping(FIRST_MEDIA_KEY, count, done));
  const layout = keys.map(([keysym = 0]) => (isMediaKeysym(keysym) ? "m" : "-")).join("");
  // Every program reads the whole keymap again after each change, so only long rows are worth one.
  for (const { 0: row, index } of layout.matchAll(/m{8,}/g)) {
    x.client.ChangeKeyboardMapping(FIRST_MEDIA_KEY + index, 1, Array(row.length).fill(0));
  }
}

/** How often a process has gone to sleep, and whether it sleeps now. Undefined if it cannot be seen. */
async function restOf(pid: number | undefined): Promise<{ sleeps: number; isAsleep: boolean } | undefined> {
  const status = await readFile(`/proc/${pid}/status`, "latin1").catch(() => "");
  const sleeps = /^voluntary_ctxt_switches:\s*(\d+)/m.exec(status)?.[1];
  return sleeps ? { sleeps: Number(sleeps), isAsleep: /^State:\s*S/m.test(status) } : undefined;
}

/** A program that sleeps through a whole exchange with the X server has no events left to read. */
async function waitUntilIdle(x: Connection): Promise<void> {
  const [window = 0] = await x.numbers(x.root, "_NET_ACTIVE_WINDOW");
  const pid = window ? await x.processOf(window).catch(() => undefined) : undefined;
  const first = await restOf(pid);
  if (!first) return delay(GUESS_MS);
  const deadline = performance.now() + PING_LIMIT_MS;
  for (let before = first, stillRounds = 0; stillRounds < 3 && performance.now() < deadline; ) {
    await Promise.all([x.sync(), delay(2)]);
    const now = await restOf(pid);
    // One that is busy with something else never rests, but has long had its turn.
    if (!now || now.sleeps - first.sleeps > BUSY_SLEEPS) return;
    stillRounds = now.isAsleep && before.isAsleep && now.sleeps === before.sleeps ? stillRounds + 1 : 0;
    before = now;
  }
}

let lastPing = 0;

/** The active window, if its program answers pings. All toolkits do; xterm does not. */
export async function activeToolkitWindow(x: Connection): Promise<number | undefined> {
  const [window = 0] = await x.numbers(x.root, "_NET_ACTIVE_WINDOW");
  const protocols = await x.numbers(window, "WM_PROTOCOLS").catch((): number[] => []);
  return protocols.includes(x.atom("_NET_WM_PING")) ? window : undefined;
}

/** Resolves once the active window's program has read its events so far, as far as that can be known. False if not. */
export async function catchUp(x: Connection, limitMs = PING_LIMIT_MS): Promise<boolean> {
  const [ping, firstStamp, deadline] = [x.atom("_NET_WM_PING"), lastPing + 1, performance.now() + limitMs];
  const isAnswer = ({ name, data }: XEvent): boolean =>
    name === "ClientMessage" && data[0] === ping && (data[1] as number) >= firstStamp;
  do {
    const window = await activeToolkitWindow(x);
    if (window === undefined) {
      // It gets time, and room to fall behind.
      await freeMediaKeys(x);
      await x.sync();
      await waitUntilIdle(x);
      return true;
    }
    x.client.SendClientMessage(window, window, x.atom("WM_PROTOCOLS"), 32, [ping, ++lastPing, window], 0);
    if (await x.next(isAnswer, Math.min(PING_AGAIN_MS, limitMs))) return true;
  } while (performance.now() < deadline);
  return false;
}
