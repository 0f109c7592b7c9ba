import type { Connection } from "@baseimage-gui/x-client/connection";
import type { Point } from "../protocol.ts";

/** XDND's versions before 3 are another protocol. */
const [OLDEST_VERSION, OUR_VERSION] = [3, 5];

export interface Target {
  window: number;
  /** Where the messages about the window go: to itself, or to its proxy. */
  recipient: number;
  /** The newest that both sides speak. */
  version: number;
}

/** The window may have gone. */
const firstNumber = (x: Connection, window: number, property: string): Promise<number | undefined> =>
  x.numbers(window, property).then(
    ([first]) => first,
    () => undefined,
  );

async function asTarget(x: Connection, window: number): Promise<Target | undefined> {
  const proxy = await firstNumber(x, window, "XdndProxy");
  // A proxy names itself too. One that does not is left over from a crash.
  const recipient = proxy && (await firstNumber(x, proxy, "XdndProxy")) === proxy ? proxy : window;
  const version = (await firstNumber(x, recipient, "XdndAware")) ?? 0;
  return version >= OLDEST_VERSION ? { window, recipient, version: Math.min(version, OUR_VERSION) } : undefined;
}

const childAt = (x: Connection, window: number, point: Point): Promise<number> =>
  x
    .ask<{ child: number }>((done) => x.client.TranslateCoordinates(x.root, window, point.x, point.y, done))
    .then(
      ({ child }) => child,
      () => 0,
    );

/** The outermost window at the point that takes drops. The root counts only where no window covers it. */
export async function findTarget(x: Connection, point: Point): Promise<Target | undefined> {
  await x.learnAtoms("XdndAware", "XdndProxy");
  for (let window = (await childAt(x, x.root, point)) || x.root; window; window = await childAt(x, window, point)) {
    const target = await asTarget(x, window);
    if (target) return target;
  }
  return undefined;
}
