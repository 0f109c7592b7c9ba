import type { Connection } from "@baseimage-gui/x-client/connection";
import { type Geometry, MASKS } from "@baseimage-gui/x-client/library";
import type { Window } from "../finder/finder.ts";

const [VIEWABLE, INPUT_OUTPUT] = [2, 1];
const CHANGES = ["MapNotify", "UnmapNotify", "ConfigureNotify", "CirculateNotify"];

async function describe(x: Connection, id: number): Promise<Window[]> {
  const [{ mapState, klass }, { xPos, yPos, width, height, borderWidth }] = await Promise.all([
    x.ask<{ mapState: number; klass: number }>((done) => x.client.GetWindowAttributes(id, done)),
    x.ask<Geometry>((done) => x.client.GetGeometry(id, done)),
  ]);
  const box = { x: xPos, y: yPos, width: width + 2 * borderWidth, height: height + 2 * borderWidth };
  return mapState === VIEWABLE && klass === INPUT_OUTPUT ? [{ id, box }] : [];
}

async function list(x: Connection): Promise<Window[]> {
  const { children } = await x.ask<{ children: number[] }>((done) => x.client.QueryTree(x.root, done));
  // A window may have gone meanwhile.
  return (await Promise.all(children.toReversed().map((id) => describe(x, id).catch(() => [])))).flat();
}

/** Calls back with the windows that show, menus included and the highest first: now, and after each change. */
export async function watchStack(x: Connection, onStack: (windows: Window[]) => void): Promise<void> {
  let [isListing, isStale] = [false, false];
  async function update(): Promise<void> {
    isStale = true;
    if (isListing) return;
    for (isListing = true; isStale; ) {
      isStale = false;
      onStack(await list(x));
    }
    isListing = false;
  }
  x.client.ChangeWindowAttributes(x.root, { eventMask: MASKS.SubstructureNotify | MASKS.StructureNotify });
  x.on("event", ({ name }) => CHANGES.includes(name) && update());
  await update();
}
