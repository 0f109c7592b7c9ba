import { createRequire } from "node:module";

/** An address that C gave us. */
export type Address = bigint;

export interface Routine<Result> {
  (...values: unknown[]): Result;
  /** Runs on another thread. The last value is called back. */
  async(...values: unknown[]): void;
}

/** The part of koffi, the bridge to C, that is used here. */
interface Koffi {
  config(limits: { async_stack_size: number }): void;
  load(path: string): { func<Result = number>(declaration: string): Routine<Result> };
  view(address: Address, length: number): ArrayBuffer;
  address(memory: ArrayBufferView): Address;
  errno(): number;
}

const LIBRARIES = "/opt/base/lib";

export const koffi: Koffi = createRequire(`${LIBRARIES}/`)("./koffi.node");
koffi.config({ async_stack_size: 1024 * 1024 });

export const library = (name: string): ReturnType<Koffi["load"]> => koffi.load(`${LIBRARIES}/${name}`);
