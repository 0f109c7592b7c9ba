import { closeSync, constants, openSync } from "node:fs";

/** The native half of node-pty. Its JavaScript half would add TERM and PWD, and a thread for each process. */
interface Addon {
  open(columns: number, rows: number): { master: number; slave: number; pty: string };
  resize(master: number, columns: number, rows: number, pixelWidth: number, pixelHeight: number): void;
}

export interface Terminal {
  path: string;
  master: number;
  /** For the child's standard streams. Close it once the child is spawned. */
  slave: number;
  /** Call when `master` has been closed. */
  forget(): void;
}

/** The addon's descriptors stay open across exec, so `spawnSealed` covers them in every child. */
export const openMasters = new Set<number>();

let loaded: Addon | undefined;

function addon(): Addon {
  if (!loaded) {
    const module = { exports: {} };
    process.dlopen(module, "/opt/base/lib/pty.node");
    loaded = module.exports as Addon;
  }
  return loaded;
}

/** A pseudo-terminal that belongs to the effective user. */
export function openTerminal(columns = 80, rows = 24): Terminal {
  const { master, slave: nonBlocking, pty: path } = addon().open(columns, rows);
  const slave = openSync(path, constants.O_RDWR | constants.O_NOCTTY);
  closeSync(nonBlocking);
  openMasters.add(master);
  return { path, master, slave, forget: () => openMasters.delete(master) };
}

export function resizeTerminal({ master }: Terminal, columns: number, rows: number): void {
  addon().resize(master, columns, rows, 0, 0);
}
