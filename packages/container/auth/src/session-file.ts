import { closeSync, constants, fsyncSync, ftruncateSync, openSync, rmSync, writeFileSync } from "node:fs";
import { errorCode, explain } from "@baseimage-gui/errors";
import { adviceFor, readTextFile, writeFileAtomically } from "@baseimage-gui/files";

const VERSION = 1;
const RETRY_MS = 1000;

export interface StoredSession {
  /** SHA-256 of the token, in base64url. */
  tokenHash: string;
  user: string;
  /** Stands for the password that it was opened with. */
  credential: string;
  /** In milliseconds since 1970. */
  started: number;
  expires: number;
}

export function isStoredSession(value: Partial<StoredSession> | null): boolean {
  const texts = [value?.tokenHash, value?.user, value?.credential];
  return texts.every((text) => typeof text === "string") && [value?.started, value?.expires].every(Number.isFinite);
}

function readRecords<Stored>(
  path: string,
  isWhole: (value: Partial<Stored> | null) => boolean,
  warn: (text: string) => void,
): Stored[] {
  try {
    const text = readTextFile(path, "");
    if (text === undefined) return [];
    const { version, sessions } = JSON.parse(text);
    if (version === VERSION) return sessions.filter(isWhole);
  } catch {
    // The warning below covers it; a parser's message could quote the file.
  }
  const what = `${path} is damaged, no readable file, or from a later release.`;
  warn(explain({ what, consequence: "Its sessions have ended.", fix: "Log in again." }));
  return [];
}

/** Needs no room on the disk and no right to the folder. A write that breaks off leaves a file that admits no one. */
function writeOver(path: string, text: string): void {
  const descriptor = openSync(path, constants.O_WRONLY | constants.O_NONBLOCK);
  try {
    writeFileSync(descriptor, text);
    ftruncateSync(descriptor, Buffer.byteLength(text));
    fsyncSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

function succeeds(action: () => void): boolean {
  try {
    action();
    return true;
  } catch {
    return false;
  }
}

const textOf = (sessions: object[]): string => JSON.stringify({ version: VERSION, sessions });

/** Logins and share links each have such a file. It knows what a restart would bring back. */
export class RecordFile<Stored extends object> {
  /** What is on the disk. */
  stored: Stored[];
  private readonly path: string;
  private readonly warn: (text: string) => void;
  private retry: NodeJS.Timeout | undefined;
  private lastWarning = "";

  constructor(path: string, isWhole: (value: Partial<Stored> | null) => boolean, warn: (text: string) => void) {
    this.path = path;
    this.warn = warn;
    this.stored = readRecords(path, isWhole, warn);
  }

  /** After a failure, it goes on trying. */
  save(records: Stored[]): void {
    clearTimeout(this.retry);
    try {
      writeFileAtomically(this.path, textOf(records), { mode: 0o600, durable: true });
      [this.stored, this.lastWarning] = [records, ""];
    } catch (error) {
      const consequence = this.removeEnded(new Set(records))
        ? "New logins and links end when the container does."
        : "Logins and links that were ended would work again after a restart.";
      const what = `${this.path} cannot be written (${errorCode(error)}).`;
      const warning = explain({ what, consequence, fix: adviceFor(error, "Allow writing to it and its folder.") });
      if (warning !== this.lastWarning) this.warn(warning);
      this.lastWarning = warning;
      this.retry = setTimeout(() => this.save(records), RETRY_MS).unref();
    }
  }

  /** Returns whether the disk is rid of all that is not `live`, if need be at the cost of the rest. */
  private removeEnded(live: Set<Stored>): boolean {
    const staying = this.stored.filter((record) => live.has(record));
    if (staying.length === this.stored.length) return true;
    if (succeeds(() => writeOver(this.path, textOf(staying)))) this.stored = staying;
    else if (succeeds(() => rmSync(this.path))) this.stored = [];
    else return false;
    return true;
  }
}
