import type { Connection } from "@baseimage-gui/x-client/connection";
import type { Size } from "@baseimage-gui/x-client/geometry";
import { DesktopError } from "../errors.ts";
import { listWindows, MOST_WINDOWS, type Window } from "./windows.ts";

/** The place is that of the content, without the frame. */
export type WindowDetails = Omit<Window, "fillsScreen"> & Size & { class: string; x: number; y: number };

export async function describeWindows(x: Connection): Promise<WindowDetails[]> {
  const withDetails = async ({ fillsScreen: _, ...window }: Window): Promise<WindowDetails> => {
    const [{ width, height }, { destX, destY }, names] = await Promise.all([
      x.sizeOf(window.id),
      x.ask<{ destX: number; destY: number }>((done) => x.client.TranslateCoordinates(window.id, x.root, 0, 0, done)),
      x.property(window.id, "WM_CLASS"),
    ]);
    return { ...window, class: names.data.toString("latin1").split("\0")[1] ?? "", x: destX, y: destY, width, height };
  };
  const [windows, { length }] = await Promise.all([listWindows(x), x.numbers(x.root, "_NET_CLIENT_LIST")]);
  if (length > MOST_WINDOWS) {
    const what = `${length} windows are open, and no more than ${MOST_WINDOWS} can be listed.`;
    throw new DesktopError("excessive", what, "Close some.");
  }
  const outcomes = await Promise.allSettled(windows.map(withDetails));
  return outcomes.flatMap((outcome) => (outcome.status === "fulfilled" ? outcome.value : []));
}
