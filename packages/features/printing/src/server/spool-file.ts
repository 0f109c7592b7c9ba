import { randomUUID } from "node:crypto";
import { close, openSync, read, unlinkSync, writeFile } from "node:fs";
import { promisify } from "node:util";

/** Holds a job outside the web server's memory. It has no name, so nothing of it stays after a kill. */
export class SpoolFile {
  length = 0;
  #descriptor: number | undefined;
  #uses = 0;
  #isClosed = false;

  /** The file stays open until `work` is over. */
  async use<Result>(work: (descriptor: number) => Promise<Result>): Promise<Result> {
    if (this.#isClosed) throw new Error("The job has ended");
    if (this.#descriptor === undefined) {
      const path = `/tmp/.print-${randomUUID()}`;
      this.#descriptor = openSync(path, "ax+", 0o600);
      unlinkSync(path);
    }
    this.#uses++;
    return work(this.#descriptor).finally(() => --this.#uses === 0 && this.#isClosed && this.close());
  }

  append(bytes: Uint8Array): Promise<void> {
    this.length += bytes.length;
    return this.use((descriptor) => promisify(writeFile)(descriptor, bytes));
  }

  async subarray(start: number, end: number): Promise<Buffer> {
    const buffer = Buffer.alloc(end - start);
    const { bytesRead } = await this.use((descriptor) => promisify(read)(descriptor, buffer, 0, buffer.length, start));
    return buffer.subarray(0, bytesRead);
  }

  close(): void {
    this.#isClosed = true;
    if (this.#descriptor === undefined || this.#uses > 0) return;
    close(this.#descriptor, () => {});
    this.#descriptor = undefined;
  }
}
