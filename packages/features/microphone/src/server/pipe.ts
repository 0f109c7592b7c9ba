import { closeSync, constants, lstatSync, openSync, readSync, writeSync } from "node:fs";
import { errorCode, errorMessage } from "@baseimage-gui/errors";
import { warnSparingly } from "@baseimage-gui/web";

const CAPACITY = 64 * 1024;

/** The named pipe behind PulseAudio's source. PulseAudio reads it only while an application records. */
export class Pipe {
  readonly #path: string;
  readonly #scratch = Buffer.alloc(CAPACITY);
  #open: { descriptor: number; inode: number } | undefined;
  #bytesInside = 0;

  constructor(path: string) {
    this.#path = path;
  }

  /**
   * Appends `bytes` to the newest `keptBytes` of what is still unread, so that no old sound waits there. Returns
   * whether PulseAudio has read anything since the last call.
   */
  write(bytes: Uint8Array, keptBytes: number): boolean {
    try {
      const descriptor = this.#reach();
      if (descriptor === undefined) return false;
      const unread = this.#takeBack(descriptor);
      const wasRead = unread.length < this.#bytesInside;
      const kept = unread.subarray(Math.max(0, unread.length - keptBytes));
      this.#bytesInside = writeSync(descriptor, Buffer.concat([kept, bytes]));
      return wasRead;
    } catch (error) {
      this.#bytesInside = 0;
      warnSparingly("microphone", `The microphone's sound cannot reach PulseAudio: ${errorMessage(error)}.`);
      return false;
    }
  }

  /** The pipe is missing until PulseAudio has started, and is a new one after a restart. */
  #reach(): number | undefined {
    const found = lstatSync(this.#path, { throwIfNoEntry: false });
    if (this.#open && this.#open.inode !== found?.ino) {
      closeSync(this.#open.descriptor);
      [this.#open, this.#bytesInside] = [undefined, 0];
    }
    if (!this.#open && found?.isFIFO()) {
      this.#open = { descriptor: openSync(this.#path, constants.O_RDWR | constants.O_NONBLOCK), inode: found.ino };
    }
    return this.#open?.descriptor;
  }

  #takeBack(descriptor: number): Buffer {
    try {
      return this.#scratch.subarray(0, readSync(descriptor, this.#scratch));
    } catch (error) {
      if (errorCode(error) !== "EAGAIN") throw error;
      return Buffer.alloc(0);
    }
  }
}
