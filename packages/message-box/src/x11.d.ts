// The part of the x11 package that the message box uses. It ships no types.
declare module "x11" {
  type Reply<T> = (error: Error | null, reply: T) => void;

  export interface Event {
    name: string;
    /** Also a pointer's button. */
    keycode: number;
    /** The modifiers that are held. */
    buttons: number;
    x: number;
    y: number;
    data?: number[];
  }

  export interface Client {
    on(event: "error" | "end", listener: (error?: Error) => void): void;
    on(event: "event", listener: (event: Event) => void): void;
    AllocID(): number;
    InternAtom(onlyIfExists: boolean, name: string, reply: Reply<number>): void;
    GetKeyboardMapping(first: number, count: number, reply: Reply<number[][]>): void;
    CreateWindow(id: number, parent: number, ...rest: [...number[], { eventMask: number }]): void;
    CreateGC(id: number, drawable: number): void;
    ChangeProperty(mode: 0, window: number, name: number, type: number, format: 8 | 32, value: Buffer): void;
    MapWindow(window: number): void;
    PutImage(format: 2, drawable: number, context: number, ...rest: [...number[], Buffer]): void;
  }

  export interface Display {
    client: Client;
    screen: [{ root: number; pixel_width: number; pixel_height: number }];
  }

  export const eventMask: Record<"Exposure" | "KeyPress" | "ButtonPress" | "ButtonRelease", number>;
  export function createClient(options: object, reply: Reply<Display>): Client;
}
