// While the compositor is at work, the X server keeps a copy of every window and of its shadow, even of a covered one.
import { containerMemory } from "@baseimage-gui/memory";
import { COMPOSITING_OFF, COMPOSITING_ON } from "@baseimage-gui/protocol";
import type { Connection } from "@baseimage-gui/x-client/connection";
import type { XEvent } from "@baseimage-gui/x-client/library";

/** In bytes, as measured. */
const [WINDOW_PIXEL, SCREEN_PIXEL] = [10, 8];
const SHARE_OF_MEMORY = 1 / 3;
/** Each change sends viewers a whole picture, so compositing returns only after a while well below the limit. */
const [SHARE_TO_RETURN, RETURN_MS] = [0.8, 2000];

/** Has the supervisor stop the compositor while that would take too much of the container's memory. */
export async function limitCompositor(x: Connection): Promise<void> {
  const limit = containerMemory() * SHARE_OF_MEMORY;
  /** The root and its children. They are followed by events alone, since windows can come faster than answers. */
  const windows = new Map<number, { pixels: number; isMapped: boolean }>();
  let fits: boolean | undefined;
  let returning: NodeJS.Timeout | undefined;

  function order(isOn: boolean): void {
    if (isOn !== fits) console.log(isOn ? COMPOSITING_ON : COMPOSITING_OFF);
    fits = isOn;
  }

  function decide(): void {
    let bytes = 0;
    for (const [id, { pixels, isMapped }] of windows)
      if (isMapped) bytes += pixels * (id === x.root ? SCREEN_PIXEL : WINDOW_PIXEL);
    clearTimeout(returning);
    if (fits !== false) order(bytes <= limit);
    else if (bytes <= limit * SHARE_TO_RETURN) returning = setTimeout(order, RETURN_MS, true);
  }

  function note({ name, wid, wid1, width, height }: XEvent): void {
    const known = windows.get(name === "ConfigureNotify" ? wid1 : wid);
    if (name === "CreateNotify") windows.set(wid, { pixels: width * height, isMapped: false });
    else if (known && name === "ConfigureNotify") known.pixels = width * height;
    else if (known && (name === "MapNotify" || name === "UnmapNotify")) known.isMapped = name === "MapNotify";
    else if (name === "DestroyNotify" || name === "ReparentNotify") windows.delete(wid);
    else return;
    if (fits !== undefined) decide();
  }

  async function add(id: number): Promise<void> {
    const [{ width, height }, { mapState }] = await Promise.all([
      x.sizeOf(id),
      x.ask<{ mapState: number }>((done) => x.client.GetWindowAttributes(id, done)),
    ]);
    windows.set(id, { pixels: width * height, isMapped: mapState !== 0 });
  }

  x.on("event", note);
  void x.closed.then(() => clearTimeout(returning));
  const { children } = await x.ask<{ children: number[] }>((done) => x.client.QueryTree(x.root, done));
  await Promise.allSettled([x.root, ...children].map(add));
  decide();
}
