import { setTimeout as delay } from "node:timers/promises";
import { type Callback, type Client, createClient, type Display } from "@baseimage-gui/x-client/library";
import { PNG } from "pngjs";

const VIEWABLE = 2;
/** Atoms whose numbers the protocol fixes. */
const [STRING, WM_NAME] = [31, 39];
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

  private async property(window: number, name: string): Promise<Buffer> {
    const atom = await ask<number>((reply) => this.client.InternAtom(false, name, reply));
    return (await ask<{ data: Buffer }>((reply) => this.client.GetProperty(0, window, atom, 0, 0, 1024, reply))).data;
  }

  /** Of the windows that the window manager shows. */
  async titles(): Promise<string[]> {
    const list = await this.property(this.root, "_NET_CLIENT_LIST");
    const titles: string[] = [];
    for (let at = 0; at < list.length; at += 4) {
      const window = list.readUInt32LE(at);
      const { mapState } = await ask<{ mapState: number }>((reply) => this.client.GetWindowAttributes(window, reply));
      if (mapState !== VIEWABLE) continue;
      const modern = (await this.property(window, "_NET_WM_NAME")).toString("utf8");
      titles.push(modern || (await this.property(window, "WM_NAME")).toString("latin1"));
    }
    return titles;
  }

  /** A window is there before its contents are, so this waits until the picture has stood still for a moment. */
  async screenshot(): Promise<Buffer> {
    const size = await ask<{ width: number; height: number }>((reply) => this.client.GetGeometry(this.root, reply));
    const { width, height } = size;
    const grab = async (): Promise<Buffer> =>
      (await ask<{ data: Buffer }>((reply) => this.client.GetImage(2, this.root, 0, 0, width, height, 0xffffff, reply)))
        .data;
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
    client.MapWindow(window);
  }
}

function differingShare(a: Buffer, b: Buffer): number {
  let count = 0;
  for (let at = 0; at < a.length; at += 4) if (a.readUInt32LE(at) !== b.readUInt32LE(at)) count++;
  return count / (a.length / 4);
}
