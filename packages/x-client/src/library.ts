// The part of the x11 package that is used here. It ships no types.
// @ts-expect-error
import x11 from "x11";

export type Callback<Value> = (error: Error | null, value: Value) => boolean;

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
  timestamp: number;
}

export interface Property {
  type: number;
  data: Buffer;
  bytesAfter: number;
}

export interface Fixes {
  SelectSelectionInput(window: number, selection: number, mask: number): void;
}

export interface Client {
  atoms: Record<string, number>;
  on(name: "event", listener: (event: XEvent) => void): void;
  on(name: "error", listener: () => void): void;
  require(name: "fixes", done: Callback<Fixes>): void;
  AllocID(): number;
  ReleaseID(id: number): void;
  InternAtom(onlyIfExists: false, name: string, done: Callback<number>): void;
  CreateWindow(id: number, parent: number, ...rest: [...number[], { eventMask: number }]): void;
  DestroyWindow(id: number): void;
  ChangeWindowAttributes(window: number, values: { eventMask: number }): void;
  GetGeometry(window: number, done: Callback<{ width: number; height: number }>): void;
  TranslateCoordinates(from: number, to: number, x: 0, y: 0, done: Callback<{ destX: number; destY: number }>): void;
  GetProperty(
    remove: number,
    window: number,
    name: number,
    type: 0,
    from: 0,
    words: number,
    done: Callback<Property>,
  ): void;
  ChangeProperty(mode: 0, window: number, name: number, type: number, format: 8 | 32, data: Buffer | number[]): void;
  SetSelectionOwner(owner: number, selection: number, time: number): void;
  GetSelectionOwner(selection: number, done: Callback<number>): void;
  ConvertSelection(requestor: number, selection: number, target: number, property: number, time: number): void;
  SendEvent(destination: number, propagate: 0, mask: 0, event: Partial<XEvent>): void;
  SendClientMessage(destination: number, about: number, type: number, format: 32, data: number[], mask?: number): void;
  GetImage(format: 2, window: number, ...area: [...number[], Callback<{ data: Buffer }>]): void;
  GetInputFocus(done: Callback<unknown>): void;
  GetKeyboardMapping(first: number, count: number, done: Callback<number[][]>): void;
  ChangeKeyboardMapping(first: number, keysymsPerKey: number, keysyms: number[]): void;
}

export interface Display {
  client: Client;
  screen: [{ root: number }];
  min_keycode: number;
  max_keycode: number;
}

export const createClient: (options: object, done: Callback<Display>) => Client = x11.createClient;
export const MASKS: Record<"PropertyChange" | "StructureNotify" | "SubstructureNotify", number> = x11.eventMask;
/** By names such as XK_Return. */
export const keysyms = (): Record<string, { code: number }> => x11.keySyms;
