// The part of the x11 package that the probe uses. It ships no types.
declare module "x11" {
  type Reply<T> = (error: Error | null, reply: T) => void;

  export interface Client {
    atoms: Record<"STRING" | "WM_NAME", number>;
    on(event: "error" | "end", listener: () => void): void;
    terminate(): void;
    AllocID(): number;
    InternAtom(onlyIfExists: boolean, name: string, reply: Reply<number>): void;
    GetProperty(
      remove: 0,
      window: number,
      name: number,
      type: 0,
      from: 0,
      words: number,
      reply: Reply<{ data: Buffer }>,
    ): void;
    GetWindowAttributes(window: number, reply: Reply<{ mapState: number }>): void;
    GetGeometry(window: number, reply: Reply<{ width: number; height: number }>): void;
    GetImage(
      format: 2,
      window: number,
      x: 0,
      y: 0,
      width: number,
      height: number,
      planes: number,
      reply: Reply<{ data: Buffer }>,
    ): void;
    CreateWindow(id: number, parent: number, ...rest: [...number[], { backgroundPixel: number }]): void;
    ChangeProperty(mode: 0, window: number, name: number, type: number, format: 8, value: string): void;
    MapWindow(window: number): void;
  }

  export interface Display {
    client: Client;
    screen: [{ root: number }];
  }

  export function createClient(options: object, reply: Reply<Display>): Client;
}
