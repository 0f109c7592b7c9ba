import type { Connection } from "@baseimage-gui/x-client/connection";
import { type Box, fitInto, type Size } from "@baseimage-gui/x-client/geometry";

const TITLE_BYTES = 512;
export const MOST_WINDOWS = 1000;
/** To the window manager, a request from a task bar is the user's own, and is never second-guessed. */
const FROM_TASK_BAR = 2;
const NORTH_WEST = 1;
const HAS_LEAST_SIZE = 0b10000;
const WITH_PLACE_AND_SIZE = 0xf00;

export interface Window {
  id: number;
  title: string;
  isActive: boolean;
  isMinimised: boolean;
  /** One of those that the window manager's configuration puts in the lower layer. */
  isMain: boolean;
  fillsScreen: boolean;
  /** Only the window keeper adds it, to the active one. */
  box?: Box;
}

export async function titleOf(x: Connection, id: number): Promise<string> {
  const [title, oldTitle] = await Promise.all([
    x.property(id, "_NET_WM_NAME", { limit: TITLE_BYTES }),
    x.property(id, "WM_NAME", { limit: TITLE_BYTES }),
  ]);
  return title.data.toString() || oldTitle.data.toString(oldTitle.type === x.atom("UTF8_STRING") ? "utf8" : "latin1");
}

async function describe(x: Connection, id: number, activeId: number | undefined): Promise<Window> {
  const [title, states] = await Promise.all([titleOf(x, id), x.numbers(id, "_NET_WM_STATE")]);
  const is = (state: string): boolean => states.includes(x.atom(`_NET_WM_STATE_${state}`));
  return {
    id,
    title,
    isActive: id === activeId,
    isMinimised: is("HIDDEN"),
    isMain: is("BELOW"),
    fillsScreen: is("MAXIMIZED_HORZ") || is("FULLSCREEN"),
  };
}

/** Those that the window manager knows, oldest first, and of too many the newest. Changes to them are reported from now on. */
export async function listWindows(x: Connection): Promise<Window[]> {
  const [ids, [activeId]] = await Promise.all([
    x.numbers(x.root, "_NET_CLIENT_LIST"),
    x.numbers(x.root, "_NET_ACTIVE_WINDOW"),
  ]);
  const found = ids.slice(-MOST_WINDOWS).map((id) => {
    x.watchProperties(id);
    return describe(x, id, activeId).catch(() => undefined);
  });
  return (await Promise.all(found)).filter((window) => window !== undefined);
}

/** Restores it, raises it and gives it the focus. */
export function activate(x: Connection, window: number): void {
  x.askWindowManager(window, "_NET_ACTIVE_WINDOW", [FROM_TASK_BAR]);
}

/** As the button in its title bar does, so the application may ask first, or refuse. */
export function close(x: Connection, window: number): void {
  x.askWindowManager(window, "_NET_CLOSE_WINDOW", [0, FROM_TASK_BAR]);
}

/** Gives a window one or two of the states in `_NET_WM_STATE`, or takes them away. */
export function setStates(x: Connection, window: number, names: string[], isOn: boolean): void {
  const [first = 0, second = 0] = names.map((name) => x.atom(name));
  x.askWindowManager(window, "_NET_WM_STATE", [Number(isOn), first, second, FROM_TASK_BAR]);
}

/** What is seen reaches beyond the window by its frame, or stops short of it by the shadow that GTK draws itself. */
async function marginsOf(x: Connection, window: number): Promise<{ margin(side: number): number; shadow: number[] }> {
  const [frame, shadow] = await Promise.all([
    x.numbers(window, "_NET_FRAME_EXTENTS"),
    x.numbers(window, "_GTK_FRAME_EXTENTS"),
  ]);
  return { shadow, margin: (side) => (frame[side] ?? 0) - (shadow[side] ?? 0) };
}

/** The smallest screen on which none of these windows is cut off. */
export async function leastScreen(x: Connection, windows: Window[]): Promise<Size> {
  const least = { width: 0, height: 0 };
  const include = async ({ id }: Window): Promise<void> => {
    const [hints, { margin }] = await Promise.all([x.numbers(id, "WM_NORMAL_HINTS"), marginsOf(x, id)]);
    const [flags = 0, , , , , width = 0, height = 0] = hints;
    if (!(flags & HAS_LEAST_SIZE)) return;
    least.width = Math.max(least.width, width + margin(0) + margin(1));
    least.height = Math.max(least.height, height + margin(2) + margin(3));
  };
  await Promise.allSettled(windows.filter(({ isMinimised }) => !isMinimised).map(include));
  return least;
}

/** What is seen of a window, and by how much that is larger than the window itself. */
export async function outlineOf(
  x: Connection,
  window: number,
): Promise<{ seen: Box; across: number; down: number; shadow: number[] }> {
  const [{ width, height }, { destX, destY }, { margin, shadow }] = await Promise.all([
    x.sizeOf(window),
    x.ask<{ destX: number; destY: number }>((done) => x.client.TranslateCoordinates(window, x.root, 0, 0, done)),
    marginsOf(x, window),
  ]);
  const [across, down] = [margin(0) + margin(1), margin(2) + margin(3)];
  const seen = { x: destX - margin(0), y: destY - margin(2), width: width + across, height: height + down };
  return { seen, across, down, shadow };
}

export async function bringOnScreen(x: Connection, window: number, { toCentre = false } = {}): Promise<void> {
  const [screen, { seen, across, down, shadow }] = await Promise.all([x.sizeOf(x.root), outlineOf(x, window)]);
  const centred = { ...seen, x: (screen.width - seen.width) >> 1, y: (screen.height - seen.height) >> 1 };
  const fitted = fitInto(toCentre ? centred : seen, screen);
  if (JSON.stringify(fitted) === JSON.stringify(seen)) return;
  x.askWindowManager(window, "_NET_MOVERESIZE_WINDOW", [
    NORTH_WEST | WITH_PLACE_AND_SIZE | (FROM_TASK_BAR << 12),
    fitted.x - (shadow[0] ?? 0),
    fitted.y - (shadow[2] ?? 0),
    Math.max(1, fitted.width - across),
    Math.max(1, fitted.height - down),
  ]);
}
