// The part of the x11 package that this project uses. It ships no types.
// @ts-expect-error
import x11 from "x11";

/** Unless it returns true, the library also emits the error on the client. */
export type Callback<Value> = (error: Error | null, value: Value) => unknown;

/** Each kind of event has some of these fields. */
export interface XEvent {
  name: string;
  wid: number;
  /** The window that a ConfigureNotify is about. */
  wid1: number;
  atom: number;
  state: number;
  time: number;
  owner: number;
  requestor: number;
  selection: number;
  target: number;
  property: number;
  data: number[];
  /** Only in the events of XFIXES, whose SelectionNotify has the name of the core's. */
  subtype?: number;
  /** Also a pointer's button. */
  keycode: number;
  /** The modifiers that are held. */
  buttons: number;
  x: number;
  y: number;
  width: number;
  height: number;
  parent: number;
  aboveSibling: number;
  message_type: number;
  overrideRedirect: boolean | number;
  /** What a DamageNotify is about. */
  area: { x: number; y: number; w: number; h: number };
}

export interface CursorImage {
  x: number;
  y: number;
  width: number;
  height: number;
  xhot: number;
  yhot: number;
  cursorSerial: number;
  /** Blue, green, red and alpha, with the colours already multiplied by the alpha. */
  cursorImage: Buffer;
}

export interface Geometry {
  xPos: number;
  yPos: number;
  width: number;
  height: number;
  borderWidth: number;
}

export interface Property {
  type: number;
  data: Buffer;
  bytesAfter: number;
}

export interface Fixes {
  SelectSelectionInput(window: number, selection: number, mask: number): void;
  GetCursorImage(done: Callback<CursorImage>): void;
}

export interface Extensions {
  damage: {
    Create(id: number, drawable: number, level: number): void;
    Subtract(id: number, repair: 0, parts: 0): void;
  };
  shm: {
    Attach(segment: number, memoryId: number, isReadOnly: boolean, done: Callback<void>): void;
    /** After the box come the planes, the format, the segment, and the offset in that. */
    GetImage(drawable: number, ...rest: [...number[], Callback<unknown>]): void;
  };
  fixes: Fixes;
  res: { QueryClientIds(wanted: { client: number; mask: number }[], done: Callback<{ value: number[] }[]>): void };
  shape: { Rectangles(operation: number, kind: number, window: number, x: 0, y: 0, rectangles: number[][]): void };
  xinput: { firstEvent: number; ListInputDevices(done: Callback<{ id: number; name: string }[]>): void };
  xkb: {
    UseCoreKbd: number;
    /** After the locks come the group, the latched modifiers and the latched group. */
    LatchLockState(device: number, affected: number, locks: number, ...rest: [false, 0, 0, 0, false, 0]): void;
  };
  xtest: {
    majorOpcode: number;
    /** The connection goes on working while another client has grabbed the server. */
    GrabControl(isImpervious: boolean): void;
    FakeInput(type: number, detail: number, delay: 0, root: number, x: number, y: number): void;
  };
  "screen-saver": { QueryInfo(root: number, done: Callback<{ idle: number }>): void };
}

interface WindowAttributes {
  eventMask?: number;
  overrideRedirect?: number;
  backgroundPixmap?: number;
  backgroundPixel?: number;
}

export interface Client {
  atoms: Record<string, number>;
  on(name: "event", listener: (event: XEvent) => void): void;
  on(name: "error" | "end", listener: (error?: Error) => void): void;
  /** For a request that the library lacks: it is counted, and goes out with the next. */
  seq_num: number;
  pack_stream: { put(request: Buffer): void; submit(expectsReply: true): void };
  /** By sequence number. The first gets a reply from its ninth byte on, and its second byte. */
  replies: Record<number, [unpack: (rest: Buffer, second: number) => unknown, done: Callback<never>]>;
  QueryExtension(name: string, done: Callback<{ present: number; majorOpcode: number }>): void;
  terminate(): void;
  require<Name extends keyof Extensions>(name: Name, done: Callback<Extensions[Name]>): void;
  AllocID(): number;
  InternAtom(onlyIfExists: false, name: string, done: Callback<number>): void;
  CreateWindow(id: number, parent: number, ...rest: [...number[], WindowAttributes]): void;
  MapWindow(window: number): void;
  UnmapWindow(window: number): void;
  RaiseWindow(window: number): void;
  LowerWindow(window: number): void;
  MoveResizeWindow(window: number, x: number, y: number, width: number, height: number): void;
  ReparentWindow(window: number, parent: number, x: number, y: number): void;
  ChangeSaveSet(isInsert: boolean, window: number): void;
  ClearArea(window: number, x: 0, y: 0, width: 0, height: 0, exposures: 0 | 1): void;
  ImageText8(window: number, context: number, x: number, y: number, text: string): void;
  DestroyWindow(id: number): void;
  ChangeWindowAttributes(window: number, values: WindowAttributes): void;
  GetWindowAttributes(window: number, done: Callback<{ mapState: number; klass: number }>): void;
  GetGeometry(window: number, done: Callback<Geometry>): void;
  /** From the lowest to the highest. */
  QueryTree(window: number, done: Callback<{ children: number[] }>): void;
  TranslateCoordinates(
    from: number,
    to: number,
    x: number,
    y: number,
    done: Callback<{ destX: number; destY: number; child: number }>,
  ): void;
  GetProperty(
    remove: number,
    window: number,
    name: number,
    type: 0,
    from: 0,
    words: number,
    done: Callback<Property>,
  ): void;
  ChangeProperty(
    mode: 0,
    window: number,
    name: number,
    type: number,
    format: 8 | 32,
    data: Buffer | number[] | string,
  ): void;
  SetSelectionOwner(owner: number, selection: number, time: number): void;
  SetCloseDownMode(mode: number): void;
  GetSelectionOwner(selection: number, done: Callback<number>): void;
  ConvertSelection(requestor: number, selection: number, target: number, property: number, time: number): void;
  SendEvent(destination: number, propagate: 0, mask: 0, event: Partial<XEvent>): void;
  SendClientMessage(destination: number, about: number, type: number, format: 32, data: number[], mask?: number): void;
  GetImage(format: 2, window: number, ...area: [...number[], Callback<{ data: Buffer }>]): void;
  CreateGC(id: number, drawable: number, values?: { foreground: number; background: number }): void;
  PutImage(format: 2, drawable: number, context: number, ...rest: [...number[], Buffer]): void;
  QueryPointer(window: number, done: Callback<{ keyMask: number }>): void;
  QueryKeymap(done: Callback<Buffer>): void;
  GetInputFocus(done: Callback<unknown>): void;
  GetKeyboardMapping(first: number, count: number, done: Callback<number[][]>): void;
  ChangeKeyboardMapping(first: number, keysymsPerKey: number, keysyms: number[]): void;
}

export interface Display {
  client: Client;
  screen: [
    {
      root: number;
      pixel_width: number;
      pixel_height: number;
      root_depth: number;
      root_visual: number;
      depths: Record<number, Record<number, { red_mask: number }>>;
    },
  ];
  min_keycode: number;
  max_keycode: number;
}

type Mask =
  | "ButtonPress"
  | "ButtonRelease"
  | "Exposure"
  | "KeyPress"
  | "PropertyChange"
  | "StructureNotify"
  | "SubstructureRedirect"
  | "SubstructureNotify";

export const createClient: (options: object, done: Callback<Display>) => Client = x11.createClient;
export const MASKS: Record<Mask, number> = x11.eventMask;
/** By names such as XK_Return. */
export const keysyms = (): Record<string, { code: number }> => x11.keySyms;
