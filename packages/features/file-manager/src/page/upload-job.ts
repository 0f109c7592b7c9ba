import { t } from "@baseimage-gui/page";
import { signal } from "@preact/signals";
import { PIECE_BYTES } from "../protocol.ts";
import { Connection, type Failure, LOST } from "./connection.ts";
import { quoted, visible, within } from "./format.ts";
import { choose } from "./questions.tsx";
import type { Item } from "./sources.ts";

/** Enough to fill a link with a long round trip, and few enough to leave room on it for the keyboard. */
const PIECES_IN_FLIGHT = 4;
/** After these, the next file would fare no better. */
const FATAL = [LOST, "ENOSPC", "EDQUOT", "EROFS"];

/** One drop or pick of files, going to one folder. */
export class UploadJob {
  readonly folder: string;
  readonly totalBytes: number;
  readonly fileCount: number;
  readonly doneBytes = signal(0);
  readonly current = signal("");
  readonly uploaded: string[] = [];
  readonly problems: string[] = [];
  skipped = 0;
  isCancelled = false;
  private readonly items: Item[];
  private readonly connection = new Connection();
  private replacesAll: boolean | undefined;

  constructor(folder: string, items: Item[]) {
    this.folder = folder;
    this.items = items;
    this.totalBytes = items.reduce((sum, { file }) => sum + (file?.size ?? 0), 0);
    this.fileCount = items.filter(({ file }) => file).length;
  }

  cancel(): void {
    this.isCancelled = true;
    this.connection.close();
  }

  async run(): Promise<void> {
    for (const item of this.items) {
      if (this.isCancelled) break;
      const doneAfter = this.doneBytes.value + (item.file?.size ?? 0);
      this.current.value = visible(item.path);
      const failure = await this.transfer(item).catch((error: Failure) => error);
      this.doneBytes.value = doneAfter;
      if (!failure || this.isCancelled) continue;
      this.problems.push(`${quoted(item.path)}: ${failure.message}`);
      if (FATAL.includes(failure.code)) break;
    }
    this.connection.close();
  }

  private async transfer({ path: name, file }: Item): Promise<undefined> {
    const path = within(this.folder, name);
    if (!file) return void (await this.connection.ask("makeFolder", { path, mayExist: true }));
    const begin = (overwrite?: boolean): Promise<object> =>
      this.connection.ask("upload", { path, size: file.size, overwrite });
    try {
      await begin(this.replacesAll);
    } catch (error) {
      if ((error as Failure).code !== "EEXIST") throw error;
      if (!(await this.mayReplace(name))) return void this.skipped++;
      await begin(true);
    }
    await this.sendPieces(file);
    await this.connection.ask("finishUpload", {});
    this.uploaded.push(name);
  }

  private async sendPieces(file: File): Promise<void> {
    const inFlight: Promise<void>[] = [];
    let failure: unknown;
    for (let at = 0; at < file.size && !failure; at += PIECE_BYTES) {
      const piece = await file.slice(at, at + PIECE_BYTES).arrayBuffer();
      if (failure || this.isCancelled) break;
      const onTaken = (): void => {
        this.doneBytes.value += piece.byteLength;
      };
      const onRefused = (error: unknown): void => {
        failure ??= error;
      };
      if (inFlight.push(this.connection.send(piece).then(onTaken, onRefused)) >= PIECES_IN_FLIGHT)
        await inFlight.shift();
    }
    await Promise.all(inFlight);
    if (failure || this.isCancelled) throw failure ?? new Error(t("It was cancelled."));
  }

  private async mayReplace(name: string): Promise<boolean> {
    if (this.replacesAll !== undefined) return this.replacesAll;
    const [skip, skipAll, replaceAll, replace] = [t("Skip"), t("Skip all"), t("Replace all"), t("Replace")];
    const labels = this.fileCount > 1 ? [skip, skipAll, replaceAll, replace] : [skip, replace];
    const text = t("{name} exists already.", { name: quoted(within(this.folder, name)) });
    const answer = await choose(t("Replace the file?"), text, labels, replace);
    if (answer === undefined) this.cancel();
    const replaces = answer === replace || answer === replaceAll;
    if (answer === skipAll || answer === replaceAll) this.replacesAll = replaces;
    return replaces;
  }
}
