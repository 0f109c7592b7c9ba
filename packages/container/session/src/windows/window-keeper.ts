import type { Connection } from "@baseimage-gui/x-client/connection";
import type { Size } from "@baseimage-gui/x-client/geometry";
import { MASKS } from "@baseimage-gui/x-client/library";
import { type MainWindowOptions, MainWindows } from "./main-windows.ts";
import { activate, bringOnScreen, leastScreen, listWindows, outlineOf, type Window } from "./windows.ts";

/** Changes come in bursts, and the window manager gets to act first. It also paces a window that keeps hiding. */
const SETTLE_MS = 100;
/** The answers to pings come with the events of the root's children. */
const ROOT_EVENTS = MASKS.PropertyChange | MASKS.StructureNotify | MASKS.SubstructureNotify;
const WATCHED = ["_NET_ACTIVE_WINDOW", "_NET_WM_NAME", "WM_NAME", "_NET_WM_STATE", "WM_NORMAL_HINTS"];

/** There is no task bar to bring them back from. */
function lostWindows(windows: Window[]): Window[] {
  const isNoneShown = windows.every(({ isMinimised }) => isMinimised);
  return windows.filter(({ isMinimised, isMain }) => isMinimised && (isMain || isNoneShown));
}

/** Reports the windows as they change, and sees to it that none gets out of the user's reach. */
export async function keepWindows(
  x: Connection,
  options: MainWindowOptions,
  report: (windows: Window[], leastScreen: Size, hasListChanged: boolean) => void,
): Promise<void> {
  const watched = WATCHED.map((name) => x.atom(name));
  const mainWindows = new MainWindows(x, options);
  /** The windows that have been on the screen at its present size. Where the user then drags them is their affair. */
  let placed = new Set<number>();
  let due: { at: number; timer: NodeJS.Timeout } | undefined;
  let listChanges = 0;
  let looking = Promise.resolve();

  const look = async (): Promise<void> => {
    due = undefined;
    const before = placed;
    const hasListChanged = listChanges > 0;
    listChanges = 0;
    const windows = await listWindows(x);
    for (const { id } of lostWindows(windows)) activate(x, id);
    const loose = windows.filter(({ fillsScreen }) => !fillsScreen).map(({ id }) => id);
    if (placed === before) placed = new Set(loose);
    const { displaced } = mainWindows;
    const unplaced = loose.filter((id) => !before.has(id) || displaced.has(id));
    const place = (id: number): Promise<void> =>
      bringOnScreen(x, id, { toCentre: displaced.delete(id) || mainWindows.isFramed(id) });
    await Promise.allSettled(unplaced.map(place));
    if (options.mode !== "none" && (await mainWindows.arrange(windows))) lookIn(SETTLE_MS);
    const active = windows.find(({ isActive, fillsScreen }) => isActive && !fillsScreen);
    // It may just have closed.
    if (active) active.box = (await outlineOf(x, active.id).catch(() => undefined))?.seen;
    report(windows, await leastScreen(x, windows), hasListChanged);
  };

  const lookIn = (ms: number): void => {
    const at = performance.now() + ms;
    if (due && due.at <= at) return;
    clearTimeout(due?.timer);
    const timer = setTimeout(() => {
      looking = looking.then(look).catch(() => {});
    }, ms);
    due = { at, timer };
  };

  x.client.ChangeWindowAttributes(x.root, { eventMask: ROOT_EVENTS });
  x.on("event", ({ name, wid1, atom, overrideRedirect }) => {
    // Of the screen or of a frame. A window can stop filling the screen without a change to any of its properties.
    const isResize = name === "ConfigureNotify" && !overrideRedirect;
    if (isResize && wid1 === x.root) placed = new Set();
    if (name === "PropertyNotify" && atom === x.atom("_NET_CLIENT_LIST")) {
      listChanges++;
      // A second window covers the first until it has been seen.
      lookIn(0);
    } else if (isResize || (name === "PropertyNotify" && watched.includes(atom))) lookIn(SETTLE_MS);
  });
  looking = look();
  await looking;
}
