import { setTimeout as delay } from "node:timers/promises";
import type { Connection } from "./connection.ts";
import { MASKS } from "./library.ts";
import { activate, bringOnScreen, listWindows, type Window } from "./windows.ts";

/** Changes come in bursts, and the window manager gets to act first. It also paces a window that keeps hiding. */
const SETTLE_MS = 100;
/** The answers to pings come with the events of the root's children. */
const ROOT_EVENTS = MASKS.PropertyChange | MASKS.StructureNotify | MASKS.SubstructureNotify;
const WATCHED = ["_NET_CLIENT_LIST", "_NET_ACTIVE_WINDOW", "_NET_WM_NAME", "WM_NAME", "_NET_WM_STATE"];

/** There is no task bar to bring them back from. */
function lostWindows(windows: Window[]): Window[] {
  const isNoneShown = windows.every(({ isMinimised }) => isMinimised);
  return windows.filter(({ isMinimised, isMain }) => isMinimised && (isMain || isNoneShown));
}

/** Reports the windows as they change, and sees to it that none gets out of the user's reach. */
export async function keepWindows(x: Connection, report: (windows: Window[]) => void): Promise<void> {
  const watched = WATCHED.map((name) => x.atom(name));
  /** The windows that have been on the screen at its present size. Where the user then drags them is their affair. */
  let placed = new Set<number>();
  let isDue = false;

  const look = async (): Promise<void> => {
    const before = placed;
    const windows = await listWindows(x);
    report(windows);
    for (const { id } of lostWindows(windows)) activate(x, id);
    const loose = windows.filter(({ fillsScreen }) => !fillsScreen).map(({ id }) => id);
    if (placed === before) placed = new Set(loose);
    await Promise.allSettled(loose.filter((id) => !before.has(id)).map((id) => bringOnScreen(x, id)));
  };

  x.client.ChangeWindowAttributes(x.root, { eventMask: ROOT_EVENTS });
  x.on("event", async ({ name, wid1, atom }) => {
    const isResize = name === "ConfigureNotify" && wid1 === x.root;
    if (isResize) placed = new Set();
    if (isDue || !(isResize || (name === "PropertyNotify" && watched.includes(atom)))) return;
    isDue = true;
    await delay(SETTLE_MS);
    isDue = false;
    await look().catch(() => {});
  });
  await look();
}
