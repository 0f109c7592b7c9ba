import { promisify } from "node:util";
import type { Size } from "@baseimage-gui/x-client/geometry";
import { type Display, MASKS, type XEvent } from "@baseimage-gui/x-client/library";
import type { Picture } from "./picture.ts";

/** A request holds 256 KiB at most. */
const STRIP_BYTES = 200_000;
const HAS_LEAST_AND_MOST_SIZE = 0b110000;

const words = (...values: number[]): Buffer => Buffer.from(Uint32Array.from(values).buffer);

export interface Window {
  show(picture: Picture): void;
  keysymOf(event: XEvent): Promise<number>;
  isCloseRequest(event: XEvent): boolean;
}

/** A window of a fixed size, with yad's class, by which the window manager keeps it on top and in its frame. */
export async function openWindow({ client, screen }: Display, title: string, { width, height }: Size): Promise<Window> {
  const atom = (name: string): Promise<number> => promisify(client.InternAtom).call(client, false, name);
  const [id, context] = [client.AllocID(), client.AllocID()];
  const { Exposure, KeyPress, ButtonPress, ButtonRelease } = MASKS;
  const events = { eventMask: Exposure | KeyPress | ButtonPress | ButtonRelease };
  client.CreateWindow(id, screen[0].root, 0, 0, width, height, 0, 0, 0, 0, events);
  client.CreateGC(context, id);

  const closeRequest = await atom("WM_DELETE_WINDOW");
  const sizeHints = words(HAS_LEAST_AND_MOST_SIZE, 0, 0, 0, 0, width, height, width, height, ...Array(9).fill(0));
  const properties: [name: string, type: string, format: 8 | 32, value: Buffer][] = [
    ["WM_CLASS", "STRING", 8, Buffer.from("yad\0Yad\0")],
    ["WM_NAME", "UTF8_STRING", 8, Buffer.from(title)],
    ["_NET_WM_NAME", "UTF8_STRING", 8, Buffer.from(title)],
    ["WM_PROTOCOLS", "ATOM", 32, words(closeRequest)],
    ["WM_NORMAL_HINTS", "WM_SIZE_HINTS", 32, sizeHints],
  ];
  for (const [name, type, format, value] of properties) {
    client.ChangeProperty(0, id, await atom(name), await atom(type), format, value);
  }
  client.MapWindow(id);

  return {
    show({ data }) {
      const rowBytes = width * 4;
      const rows = Math.floor(STRIP_BYTES / rowBytes);
      for (let y = 0; y < height; y += rows) {
        const strip = data.subarray(y * rowBytes, (y + rows) * rowBytes);
        client.PutImage(2, id, context, width, strip.length / rowBytes, 0, y, 0, 24, strip);
      }
    },
    keysymOf: async ({ keycode }) => (await promisify(client.GetKeyboardMapping).call(client, keycode, 1))[0]?.[0] ?? 0,
    isCloseRequest: ({ name, data }) => name === "ClientMessage" && data[0] === closeRequest,
  };
}
