import { appendFile, constants, mkdir, rename, stat } from "node:fs/promises";
import { dirname } from "node:path";
import { errorCode } from "@baseimage-gui/errors";

const KEPT = 6;
const FILE_LIMIT = 10 * 1024 * 1024;
const BACKLOG_LIMIT = 256 * 1024;

/** A named pipe that no one reads would otherwise hold one of the few threads that all file access shares. */
const APPEND = constants.O_WRONLY | constants.O_APPEND | constants.O_CREAT | constants.O_NONBLOCK | constants.O_NOCTTY;

const monthOf = (date: Date): number => date.getFullYear() * 12 + date.getMonth();

function ignoreAbsence(error: unknown): undefined {
  if (errorCode(error) !== "ENOENT") throw error;
}

/** A log that rotates itself, each month or when it is full. A slow disk costs lines, never memory or the screen. */
export class LogFile {
  private readonly path: string;
  private readonly onError: (error: unknown) => void;
  private backlog = "";
  private writing: Promise<void> = Promise.resolve();

  constructor(path: string, onError: (error: unknown) => void) {
    this.path = path;
    this.onError = onError;
  }

  /** Resolves once the line is written or given up. */
  add(line: string): Promise<void> {
    if (this.backlog === "") this.writing = this.writing.then(() => this.flush()).catch(this.onError);
    if (this.backlog.length < BACKLOG_LIMIT) this.backlog += `${line}\n`;
    return this.writing;
  }

  private async flush(): Promise<void> {
    const text = this.backlog;
    this.backlog = "";
    const stats = await stat(this.path).catch(ignoreAbsence);
    if (!stats) await mkdir(dirname(this.path), { recursive: true });
    else if (stats.size >= FILE_LIMIT || (stats.size > 0 && monthOf(stats.mtime) !== monthOf(new Date())))
      await this.rotate();
    await appendFile(this.path, text, { mode: 0o640, flag: APPEND });
  }

  private async rotate(): Promise<void> {
    for (let age = KEPT; age > 0; age--) {
      await rename(age > 1 ? `${this.path}.${age - 1}` : this.path, `${this.path}.${age}`).catch(ignoreAbsence);
    }
  }
}
