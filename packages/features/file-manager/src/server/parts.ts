import { randomUUID } from "node:crypto";
import { accessSync, constants, readdirSync, readlinkSync, rmSync } from "node:fs";
import { mkdir, symlink, unlink } from "node:fs/promises";
import { basename, join } from "node:path";
import { fromBytes, toBytes } from "./names.ts";

export const newPartName = (): string => `.upload-${randomUUID()}.part`;
export const isPartName = (name: string): boolean => /^\.upload-[0-9a-f-]{36}\.part$/.test(name);

/**
 * An upload is written under a hidden name until it is whole. A link to each such part is kept in one folder, so
 * that the next start can remove those that a crash or a stop left behind. Uploads work without it too.
 */
export class PartRegister {
  private readonly folder: string;

  constructor(folder: string) {
    this.folder = folder;
  }

  async add(path: string): Promise<void> {
    await mkdir(this.folder, { recursive: true })
      .then(() => symlink(toBytes(path), join(this.folder, basename(path))))
      .catch(() => {});
  }

  async remove(name: string): Promise<void> {
    await unlink(join(this.folder, name)).catch(() => {});
  }

  /** Synchronous, so that it can run as the process ends. */
  sweep(): void {
    const attempt = (action: () => void): void => {
      try {
        action();
      } catch {
        // There is no register yet, or a part's disk is out of reach for now.
      }
    };
    attempt(() => {
      // A container that may only read the register has written none of it, and another's uploads may be under way.
      accessSync(this.folder, constants.W_OK);
      for (const name of readdirSync(this.folder).filter(isPartName)) {
        attempt(() => {
          const part = readlinkSync(join(this.folder, name), "buffer");
          if (basename(fromBytes(part)) === name) rmSync(part, { force: true });
          rmSync(join(this.folder, name));
        });
      }
    });
  }
}
