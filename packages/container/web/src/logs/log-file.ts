import type { Stats } from "node:fs";
import { appendFile, constants, lstat, mkdir, rename } from "node:fs/promises";
import { dirname } from "node:path";
import { errorCode } from "@baseimage-gui/errors";

const KEPT = 6;
const FILE_LIMIT = 10 * 1024 * 1024;
const RETRY_MS = 60_000;
const BACKLOG_LIMIT = 256 * 1024;

/** A named pipe that no one reads would otherwise hold one of the few threads that all file access shares. */
const APPEND = constants.O_WRONLY | constants.O_APPEND | constants.O_CREAT | constants.O_NONBLOCK | constants.O_NOCTTY;

const monthOf = (date: Date): number => date.getFullYear() * 12 + date.getMonth();

const isDue = ({ size, mtime }: Stats): boolean =>
  size >= FILE_LIMIT || (size > 0 && monthOf(mtime) !== monthOf(new Date()));

export type LogErrorHandler = (error: unknown, action: "written" | "rotated") => void;

function ignoreAbsence(error: unknown): undefined {
  if (errorCode(error) !== "ENOENT") throw error;
}

/** A log that rotates itself, each month or when it is full. A slow disk costs lines, never memory or the screen. */
export class LogFile {
  private readonly path: string;
  private readonly onError: LogErrorHandler;
  private nextRotation = 0;
  private backlog = "";
  private writing: Promise<void> = Promise.resolve();

  constructor(path: string, onError: LogErrorHandler) {
    this.path = path;
    this.onError = onError;
  }

  /** Resolves once the line is written or given up. */
  add(line: string): Promise<void> {
    if (this.backlog === "")
      this.writing = this.writing.then(() => this.flush()).catch((error) => this.onError(error, "written"));
    if (this.backlog.length < BACKLOG_LIMIT) this.backlog += `${line}\n`;
    return this.writing;
  }

  private async flush(): Promise<void> {
    const text = this.backlog;
    this.backlog = "";
    const stats = await lstat(this.path).catch(ignoreAbsence);
    if (!stats) await mkdir(dirname(this.path), { recursive: true });
    // Where a link leads is for its maker to rotate.
    else if (stats.isFile() && isDue(stats) && performance.now() >= this.nextRotation) {
      await this.rotate().catch((error) => {
        this.nextRotation = performance.now() + RETRY_MS;
        this.onError(error, "rotated");
      });
    }
    await appendFile(this.path, text, { mode: 0o640, flag: APPEND });
  }

  /** The file first moves to the age 0, so that no old log goes unless it can. Only logs below a gap move up. */
  private async rotate(): Promise<void> {
    const aged = (age: number): string => `${this.path}.${age}`;
    const has = async (age: number): Promise<boolean> => (await lstat(aged(age)).catch(ignoreAbsence)) !== undefined;
    if (!(await has(0))) await rename(this.path, aged(0));
    let gap = 1;
    while (gap < KEPT && (await has(gap))) gap++;
    for (let age = gap; age > 0; age--) await rename(aged(age - 1), aged(age));
  }
}
