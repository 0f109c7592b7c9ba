import { setTimeout as delay } from "node:timers/promises";
import { type Callback, type Client, createClient, type Display, type Geometry } from "@baseimage-gui/x-client/library";
import { PNG } from "pngjs";
import type { Picture } from "./blank.ts";
import type { Sighting } from "./real-window.ts";

const VIEWABLE = 2;
/** Atoms whose numbers the protocol fixes. */
const [STRING, WM_NAME] = [31, 39];
const TYPES = ["NORMAL", "DIALOG", "UTILITY", "SPLASH"];
const ACCESSORIES = ["DOCK", "TOOLBAR", "MENU", "NOTIFICATION", "TOOLTIP"];
/** A window with GTK's own title bar has the first unless it is maximised, and an application's window the second. */
const GTK_FRAME_MARKS = ["_GTK_FRAME_EXTENTS", "_GTK_WINDOW_OBJECT_PATH"];
const NAMES_DECORATIONS = 2;
const STILL_MS = 1000;
const SETTLE_LIMIT_MS = 10_000;

function ask<T>(request: (reply: Callback<T>) => void): Promise<T> {
  return new Promise((resolve, reject) =>
    request((error, value) => {
      if (error) reject(error);
      else resolve(value);
      return true;
    }),
  );
}

export class Screen {
  private readonly client: Client;
  private readonly root: number;

  constructor({ client, screen }: Display) {
    this.client = client;
    this.root = screen[0].root;
  }

  static async open(display: string | undefined): Promise<Screen> {
    if (!display) throw new Error("DISPLAY is not set yet");
    const options = { display: `unix/${display}`, shm: false, disableBigRequests: true };
    return new Screen(await ask<Display>((reply) => createClient(options, reply)));
  }

  close(): void {
    this.client.terminate();
  }

  private atom(name: string): Promise<number> {
    return ask((reply) => this.client.InternAtom(false, name, reply));
  }

  private async property(window: number, name: string): Promise<Buffer> {
    const atom = await this.atom(name);
    return (await ask<{ data: Buffer }>((reply) => this.client.GetProperty(0, window, atom, 0, 0, 1024, reply))).data;
  }

  private async numbers(window: number, name: string): Promise<number[]> {
    const data = await this.property(window, name);
    return Array.from({ length: data.length >> 2 }, (_, index) => data.readUInt32LE(index * 4));
  }

  /** The first of these atoms that a window's property lists. */
  private async listed(window: number, name: string, choices: string[]): Promise<string | undefined> {
    const atoms = await Promise.all(choices.map((choice) => this.atom(`${name}_${choice}`)));
    return (await this.numbers(window, name)).map((atom) => choices[atoms.indexOf(atom)]).find(Boolean);
  }

  private async kindOf(window: number, title: string): Promise<Sighting["kind"]> {
    const type = await this.listed(window, "_NET_WM_WINDOW_TYPE", [...TYPES, ...ACCESSORIES]);
    if (type === "SPLASH") return "splash";
    if (type && ACCESSORIES.includes(type)) return "accessory";
    // The application's own wish, whatever the window manager makes of it.
    const [flags = 0, , decorations] = await this.numbers(window, "_MOTIF_WM_HINTS");
    const role = String(await this.property(window, "WM_WINDOW_ROLE"));
    const marks = await Promise.all(GTK_FRAME_MARKS.map((name) => this.property(window, name)));
    const drawsItsFrame = role === "browser" || marks.some(({ length }) => length > 0);
    const isBare = (flags & NAMES_DECORATIONS) !== 0 && decorations === 0 && !drawsItsFrame;
    const names = `${title} ${await this.property(window, "WM_CLASS")} ${role}`;
    if (isBare || /splash|\b(loading|starting)\b/i.test(names)) return "doubtful";
    return type === "DIALOG" || type === "UTILITY" ? "dialog" : "real";
  }

  /** Those that the window manager shows. Splash screens that go past it are not among them. */
  async windows(): Promise<Sighting[]> {
    const sight = async (id: number): Promise<Sighting[]> => {
      const { mapState } = await ask<{ mapState: number }>((reply) => this.client.GetWindowAttributes(id, reply));
      if (mapState !== VIEWABLE) return [];
      const modern = (await this.property(id, "_NET_WM_NAME")).toString("utf8");
      const title = modern || (await this.property(id, "WM_NAME")).toString("latin1");
      return [{ id, title, kind: await this.kindOf(id, title) }];
    };
    const ids = await this.numbers(this.root, "_NET_CLIENT_LIST");
    // A window may close while it is asked about.
    return (await Promise.all(ids.map((id) => sight(id).catch(() => [])))).flat();
  }

  private async grab(left: number, top: number, width: number, height: number): Promise<Buffer> {
    const area = [left, top, width, height];
    return (await ask<{ data: Buffer }>((reply) => this.client.GetImage(2, this.root, ...area, 0xffffff, reply))).data;
  }

  private sizeOf(window: number): Promise<Geometry> {
    return ask((reply) => this.client.GetGeometry(window, reply));
  }

  /** What the screen shows in a window's place, without its frame and its shadow. */
  async pictureOf(window: number): Promise<Picture | undefined> {
    const [screen, size] = await Promise.all([this.sizeOf(this.root), this.sizeOf(window)]);
    const { destX, destY } = await ask<{ destX: number; destY: number }>((reply) =>
      this.client.TranslateCoordinates(window, this.root, 0, 0, reply),
    );
    const [west = 0, east = 0, north = 0, south = 0] = await this.numbers(window, "_GTK_FRAME_EXTENTS");
    const [left, top] = [Math.max(0, destX + west), Math.max(0, destY + north)];
    const width = Math.min(screen.width, destX + size.width - east) - left;
    const height = Math.min(screen.height, destY + size.height - south) - top;
    return width > 0 && height > 0 ? { width, height, data: await this.grab(left, top, width, height) } : undefined;
  }

  /** A window is there before its contents are, so this waits until the picture has stood still for a moment. */
  async screenshot(): Promise<Buffer> {
    const { width, height } = await this.sizeOf(this.root);
    const grab = (): Promise<Buffer> => this.grab(0, 0, width, height);
    let pixels = await grab();
    for (let waited = 0; waited < SETTLE_LIMIT_MS; waited += STILL_MS) {
      await delay(STILL_MS);
      const before = pixels;
      pixels = await grab();
      // A blinking cursor is not a change.
      if (differingShare(before, pixels) < 0.001) break;
    }
    const png = new PNG({ width, height });
    for (let at = 0; at < png.data.length; at += 4) {
      png.data.writeUInt32BE(((pixels.readUInt32LE(at) << 8) | 0xff) >>> 0, at);
    }
    return PNG.sync.write(png, { colorType: 2, filterType: 2, deflateLevel: 6, deflateStrategy: 0 });
  }

  /** Stands in for the application that a base image does not have yet. */
  showWindow(title: string): void {
    const { client } = this;
    const window = client.AllocID();
    client.CreateWindow(window, this.root, 0, 0, 640, 480, 0, 0, 0, 0, { backgroundPixel: 0x2a6fb0 });
    client.ChangeProperty(0, window, WM_NAME, STRING, 8, title);
    // So that it is not blank. The X server paints these by itself.
    for (const left of [40, 120, 200]) {
      const square = client.AllocID();
      client.CreateWindow(square, window, left, 40, 60, 60, 0, 0, 0, 0, { backgroundPixel: 0xffffff });
      client.MapWindow(square);
    }
    client.MapWindow(window);
  }
}

function differingShare(a: Buffer, b: Buffer): number {
  let count = 0;
  for (let at = 0; at < a.length; at += 4) if (a.readUInt32LE(at) !== b.readUInt32LE(at)) count++;
  return count / (a.length / 4);
}
