import { signal } from "@preact/signals";
import { PIECE_BYTES } from "../protocol.ts";
import { Connection } from "./connection.ts";
import { visible, within } from "./format.ts";
import { type Cause, type Failure, failToRead } from "./reasons.ts";
import { ReplaceQuestions } from "./replacing.ts";
import type { Item } from "./sources.ts";

/** Enough to fill a link with a long round trip, and few enough to leave room on it for the keyboard. */
const PIECES_IN_FLIGHT = 4;
/** After these, the next file would fare no better. */
const FATAL: Cause[] = ["lost", "unreachable", "sessionEnded", "diskFull", "quotaFull", "readOnly"];

/** One drop or pick of files, going to one folder. */
export class UploadJob {
  readonly folder: string;
  readonly totalBytes: number;
  readonly fileCount: number;
  readonly doneBytes = signal(0);
  readonly current = signal("");
  readonly uploaded: string[] = [];
  readonly problems: { path: string; failure: Failure }[] = [];
  skipped = 0;
  /** A file that had gone up whole when the connection was lost, so that it may have its name. */
  unconfirmed: string | undefined;
  private readonly items: Item[];
  private readonly connection = new Connection();
  private readonly cancellation = new AbortController();
  private readonly questions: ReplaceQuestions;
  private isFinishing = false;
  private itemsDone = 0;

  constructor(folder: string, items: Item[]) {
    this.folder = folder;
    this.items = items;
    this.current.value = visible(items[0]?.path ?? "");
    this.totalBytes = items.reduce((sum, { file }) => sum + (file?.size ?? 0), 0);
    this.fileCount = items.filter(({ file }) => file).length;
    this.questions = new ReplaceQuestions(this.fileCount > 1, this.cancellation.signal);
  }

  /** Not if that came too late to hold anything back. */
  get isCancelled(): boolean {
    return this.cancellation.signal.aborted && this.itemsDone < this.items.length;
  }

  cancel(): void {
    this.cancellation.abort();
    // The server names a file that it has whole in any case, and only its answer says so.
    if (!this.isFinishing) this.connection.close();
  }

  async run(): Promise<void> {
    const failedFolders: string[] = [];
    for (const item of this.items) {
      if (this.isCancelled) break;
      const { path, file } = item;
      const doneAfter = this.doneBytes.value + (file?.size ?? 0);
      this.current.value = visible(path);
      const hasNoFolder = failedFolders.some((failed) => path.startsWith(`${failed}/`));
      const failure = hasNoFolder ? undefined : await this.transfer(item).catch((error: Failure) => error);
      this.doneBytes.value = doneAfter;
      if (!failure) continue;
      if (this.isCancelled) break;
      this.problems.push({ path, failure });
      if (!file) failedFolders.push(path);
      if (FATAL.includes(failure.reason)) break;
    }
    this.connection.close();
  }

  private async transfer({ path: name, file }: Item): Promise<undefined> {
    const path = within(this.folder, name);
    if (!file) await this.connection.ask("makeFolder", { path, mayExist: true });
    else if (await this.begin(path, file)) {
      await this.sendPieces(file);
      await this.finish(name);
    } else this.skipped++;
    this.itemsDone++;
  }

  /** Resolves with false if the viewer skips the file. */
  private async begin(path: string, { size }: File): Promise<boolean> {
    try {
      await this.connection.ask("upload", { path, size });
    } catch (error) {
      const answer = await this.questions.ask(path, error as Failure);
      if (answer === "cancel") this.cancel();
      this.cancellation.signal.throwIfAborted();
      if (answer === "skip") return false;
      await this.connection.ask("upload", { path, size, overwrite: true });
    }
    return true;
  }

  private async sendPieces(file: File): Promise<void> {
    const inFlight: Promise<void>[] = [];
    let failure: unknown;
    // A browser gives the size 0 to a file that has gone.
    if (file.size === 0) await file.arrayBuffer().catch(failToRead);
    for (let at = 0; at < file.size && !failure; at += PIECE_BYTES) {
      const onFailure = (error: unknown): undefined => {
        failure ??= error;
      };
      const reading = file.slice(at, at + PIECE_BYTES).arrayBuffer();
      const piece = await reading.catch(failToRead).catch(onFailure);
      if (!piece || failure || this.isCancelled) break;
      const onTaken = (): void => {
        this.doneBytes.value += piece.byteLength;
      };
      if (inFlight.push(this.connection.send(piece).then(onTaken, onFailure)) >= PIECES_IN_FLIGHT)
        await inFlight.shift();
    }
    await Promise.all(inFlight);
    if (failure) throw failure;
    this.cancellation.signal.throwIfAborted();
  }

  private async finish(name: string): Promise<void> {
    this.isFinishing = true;
    try {
      await this.connection.ask("finishUpload", {});
      this.uploaded.push(name);
    } catch (error) {
      if ((error as Failure).reason === "lost") this.unconfirmed = name;
      throw error;
    } finally {
      this.isFinishing = false;
    }
  }
}
