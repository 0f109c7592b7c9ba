import { EventEmitter } from "node:events";
import { connect, type Socket } from "node:net";
import type { Size } from "./geometry.ts";
import {
  type Callback,
  type Client,
  createClient,
  type Display,
  type Extensions,
  MASKS,
  type Property,
  type XEvent,
} from "./library.ts";

const ATOMS = `ATOM CLIPBOARD INCR INTEGER PRIMARY STRING TARGETS TEXT TIMESTAMP UTF8_STRING WM_NAME WM_PROTOCOLS
_NET_ACTIVE_WINDOW _NET_CLIENT_LIST _NET_FRAME_EXTENTS _NET_MOVERESIZE_WINDOW _NET_WM_NAME _NET_WM_PING _NET_WM_STATE
_NET_WM_STATE_BELOW _NET_WM_STATE_FULLSCREEN _NET_WM_STATE_HIDDEN _NET_WM_STATE_MAXIMIZED_HORZ _GTK_FRAME_EXTENTS
_NET_WM_STATE_MAXIMIZED_VERT _OB_WM_STATE_UNDECORATED WM_NORMAL_HINTS WM_TRANSIENT_FOR _XROOTPMAP_ID
MANAGER CARDINAL _NET_SYSTEM_TRAY_S0 _NET_SYSTEM_TRAY_OPCODE _NET_SYSTEM_TRAY_ORIENTATION _XEMBED _XEMBED_INFO
WM_CLASS _NET_CLOSE_WINDOW _NET_WM_PID MULTIPLE SAVE_TARGETS image/png text/plain text/plain;charset=utf-8`;

const INPUT_ONLY = 2;
const MOST_NUMBERS = 16_384;
const LOCAL_CLIENT_PID = 2;
const GET_VNC_PARAMETER = 1;
export const [NEW_VALUE, DELETED] = [0, 1];

export const toNumbers = (data: Buffer): number[] =>
  Array.from({ length: data.length >> 2 }, (_, index) => data.readUInt32LE(index * 4));

/** A connection to the X server, with promises in place of callbacks. */
export class Connection extends EventEmitter<{ event: [XEvent] }> {
  readonly closed: Promise<void>;
  display!: Display;
  client!: Client;
  root = 0;
  readonly #socket: Socket;
  readonly #atoms = new Map<string, number>();
  readonly #pending = new Set<(error: Error) => void>();

  private constructor(displayName: string) {
    super();
    this.setMaxListeners(0);
    this.#socket = connect(`/tmp/.X11-unix/X${/:(\d+)/.exec(displayName)?.[1]}`);
    this.closed = new Promise((resolve) => this.#socket.on("close", () => resolve(this.#abandon())));
  }

  static async open(displayName: string): Promise<Connection> {
    const x = new Connection(displayName);
    x.display = await x.ask<Display>((done) => {
      x.client = createClient({ stream: x.#socket, display: ":0", shm: false, disableBigRequests: true }, done);
      // Requests about windows that have just gone fail all the time.
      x.client.on("error", () => {});
      x.client.on("event", (event) => x.emit("event", event));
    });
    x.root = x.display.screen[0].root;
    // The library shares its cache of atoms between connections, and a restarted server numbers them anew.
    x.client.atoms = {};
    await x.learnAtoms(...ATOMS.split(/\s/));
    return x;
  }

  /** Makes these names known to `atom`. */
  async learnAtoms(...names: string[]): Promise<void> {
    const intern = async (name: string): Promise<unknown> =>
      this.#atoms.set(name, await this.ask((done) => this.client.InternAtom(false, name, done)));
    await Promise.all(names.map(intern));
  }

  #abandon(): void {
    for (const reject of this.#pending) reject(new Error("The X server has gone."));
    this.#pending.clear();
  }

  atom(name: string): number {
    const atom = this.#atoms.get(name);
    if (atom === undefined) throw new Error(`${name} is not among the atoms.`);
    return atom;
  }

  ask<Value>(request: (done: Callback<Value>) => void): Promise<Value> {
    return new Promise((resolve, reject) => {
      this.#pending.add(reject);
      if (this.#socket.destroyed) return this.#abandon();
      request((error, value) => {
        this.#pending.delete(reject);
        if (error) reject(error);
        else resolve(value);
        return true;
      });
    });
  }

  extension<Name extends keyof Extensions>(name: Name): Promise<Extensions[Name]> {
    return this.ask<Extensions[Name]>((done) => this.client.require(name, done)).catch((error) => {
      throw this.#socket.destroyed ? error : new Error(`The X server lacks the extension ${name}.`);
    });
  }

  /** One of TigerVNC's settings, as `vncconfig -get` gives it. Undefined for another X server. */
  async vncParameter(name: string): Promise<string | undefined> {
    const { client } = this;
    const { present, majorOpcode } = await this.ask<{ present: number; majorOpcode: number }>((done) =>
      client.QueryExtension("TIGERVNC", done),
    );
    if (!present) return undefined;
    const request = Buffer.alloc(8 + 4 * Math.ceil(name.length / 4));
    request.set([majorOpcode, GET_VNC_PARAMETER, request.length / 4, 0, name.length]);
    request.write(name, 8);
    const unpack = (rest: Buffer, isKnown: number): unknown =>
      isKnown ? rest.toString("latin1", 24, 24 + rest.readUInt16LE()) : undefined;
    return this.ask((done) => {
      client.replies[++client.seq_num] = [unpack, done];
      client.pack_stream.put(request);
      client.pack_stream.submit(true);
    });
  }

  close(): void {
    this.#socket.destroy();
  }

  sizeOf(window: number): Promise<Size> {
    return this.ask((done) => this.client.GetGeometry(window, done));
  }

  /** The X server knows it also for windows without _NET_WM_PID, such as Tk's. */
  async processOf(window: number): Promise<number | undefined> {
    const resources = await this.extension("res");
    const wanted = [{ client: window, mask: LOCAL_CLIENT_PID }];
    const [id] = await this.ask<{ value: number[] }[]>((done) => resources.QueryClientIds(wanted, done));
    return id?.value[0];
  }

  /** Resolves once the server has done all that was asked before. */
  async sync(): Promise<void> {
    await this.ask((done) => this.client.GetInputFocus(done));
  }

  /** The next such event, or undefined if none comes in time. */
  next(matches: (event: XEvent) => boolean, limitMs: number): Promise<XEvent | undefined> {
    return new Promise((resolve) => {
      const finish = (event?: XEvent): void => {
        if (event && !matches(event)) return;
        clearTimeout(timer);
        this.off("event", finish);
        resolve(event);
      };
      const timer = setTimeout(finish, limitMs);
      this.on("event", finish);
    });
  }

  nextChange(window: number, property: number, state: number, limitMs: number): Promise<XEvent | undefined> {
    const matches = (event: XEvent): boolean =>
      event.name === "PropertyNotify" && event.wid === window && event.atom === property && event.state === state;
    return this.next(matches, limitMs);
  }

  property(window: number, name: string, { limit = 4096, remove = false } = {}): Promise<Property> {
    const words = Math.ceil(limit / 4);
    return this.ask((done) => this.client.GetProperty(Number(remove), window, this.atom(name), 0, 0, words, done));
  }

  async numbers(window: number, name: string): Promise<number[]> {
    return toNumbers((await this.property(window, name, { limit: 4 * MOST_NUMBERS })).data);
  }

  /** An invisible window that reports changes to its properties. */
  createWindow(): number {
    const id = this.client.AllocID();
    this.client.CreateWindow(id, this.root, 0, 0, 1, 1, 0, 0, INPUT_ONLY, 0, { eventMask: MASKS.PropertyChange });
    return id;
  }

  /** A connection has one mask for each window, so all users of another program's window ask for the same. */
  watchProperties(window: number): void {
    this.client.ChangeWindowAttributes(window, { eventMask: MASKS.PropertyChange });
  }

  askWindowManager(window: number, request: string, values: number[]): void {
    this.client.SendClientMessage(this.root, window, this.atom(request), 32, values);
  }
}
