import {
  closeSync,
  constants,
  fstatSync,
  fsyncSync,
  ftruncateSync,
  openSync,
  renameSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { errorCode, explain } from "@baseimage-gui/errors";
import {
  adviceFor,
  decodeText,
  readRegularFile,
  removeDrafts,
  TEXT_FILE_LIMIT,
  writeFileAtomically,
} from "@baseimage-gui/files";
import { Endings } from "./endings.ts";

const VERSION = 1;
const RETRY_MS = 1000;
/** It is a folder, a pipe or too large. */
const NO_RECORDS = ["EISDIR", "EINVAL", "EFBIG"];

export interface StoredSession {
  /** SHA-256 of the token, in base64url. */
  tokenHash: string;
  /** The same without the pepper, if there is one. It only serves to tell a browser that the pepper has changed. */
  plainHash?: string;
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

/** Undefined if it is damaged, or from a later release. A parser's message could quote the file, so there is none. */
function parseRecords<Stored>(
  bytes: Buffer,
  isWhole: RecordOptions<Stored>["isWhole"],
  endings: Endings,
): Stored[] | undefined {
  try {
    const { version, sessions, ended } = JSON.parse(decodeText(bytes) ?? "");
    if (version !== VERSION) return undefined;
    endings.restore(ended);
    return sessions.filter(isWhole);
  } catch {
    return undefined;
  }
}

/** Needs no room on the disk and no right to the folder. Spaces cover the rest, in case a kill comes in between. */
function writeOver(path: string, text: string): void {
  const descriptor = openSync(path, constants.O_WRONLY | constants.O_NONBLOCK);
  try {
    const rest = Math.max(0, fstatSync(descriptor).size - Buffer.byteLength(text));
    writeFileSync(descriptor, text + " ".repeat(rest));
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

const textOf = (sessions: object[], ended?: Endings): string => JSON.stringify({ version: VERSION, sessions, ended });

export interface RecordOptions<Stored> {
  path: string;
  isWhole(value: Partial<Stored> | null): boolean;
  /** Called once, when the file has been read. That is later than the start if it could not be read then. */
  onRead(records: Stored[]): void;
  /** What the file is to hold. */
  live(): Stored[];
  warn(text: string): void;
}

/** Logins and share links each have such a file. It knows what a restart would bring back. */
export class RecordFile<Stored extends object> {
  /** They are saved with the records, as far as the disk has room. */
  readonly endings = new Endings();
  /** What is on the disk. Undefined while that cannot be read. */
  private stored: Stored[] | undefined;
  private readonly options: RecordOptions<Stored>;
  private readonly path: string;
  private retry: NodeJS.Timeout | undefined;
  private lastWarning = "";

  constructor(options: RecordOptions<Stored>) {
    this.options = options;
    this.path = options.path;
  }

  open(): void {
    succeeds(() => removeDrafts(this.path));
    this.read();
  }

  /** Whether a restart could bring back such a record. */
  mayHold(test: (record: Stored) => boolean): boolean {
    return this.stored?.some(test) ?? true;
  }

  /** Returns whether all that is live is on the disk. After a failure, it goes on trying. */
  save(): boolean {
    clearTimeout(this.retry);
    if (!this.stored && !this.read()) return false;
    const records = this.options.live();
    try {
      writeFileAtomically(this.path, textOf(records, this.endings), { mode: 0o600, durable: true });
      [this.stored, this.lastWarning] = [records, ""];
      return true;
    } catch (error) {
      const consequence = this.removeEnded(new Set(records))
        ? "No link can be made, and new logins end when the container does."
        : "Logins and links that were ended would work again after a restart.";
      this.complain(error, "written", consequence);
      return false;
    }
  }

  private complain(error: unknown, verb: "read" | "written", consequence: string): void {
    const what = `${this.path} cannot be ${verb} (${errorCode(error)}).`;
    const fix = adviceFor(error, `Let user ${process.geteuid?.()} read and write it and its folder.`);
    const warning = explain({ what, consequence, fix });
    if (warning !== this.lastWarning) this.options.warn(warning);
    this.lastWarning = warning;
    this.retry = setTimeout(() => this.save(), RETRY_MS).unref();
  }

  /** A file that is not understood is put aside, and one that cannot be read is left as it is. */
  private read(): boolean {
    try {
      this.stored =
        parseRecords(readRegularFile(this.path, TEXT_FILE_LIMIT), this.options.isWhole, this.endings) ??
        this.putAside();
    } catch (error) {
      const code = errorCode(error) ?? "";
      if (code !== "ENOENT" && !NO_RECORDS.includes(code)) {
        this.complain(error, "read", "Its logins and links are refused until it can be, and no new one is saved.");
        return false;
      }
      this.stored = code === "ENOENT" ? [] : this.putAside();
    }
    this.options.onRead(this.stored);
    return true;
  }

  private putAside(): [] {
    const isKept = succeeds(() => renameSync(this.path, `${this.path}.damaged`));
    const what = `${this.path} is damaged, no readable file, or from a later release.`;
    const consequence = `Its sessions have ended.${isKept ? ` It is now ${this.path}.damaged.` : ""}`;
    this.options.warn(explain({ what, consequence, fix: "Log in again." }));
    return [];
  }

  /** Returns whether the disk is rid of all that is not `live`, if need be at the cost of the rest. */
  private removeEnded(live: Set<Stored>): boolean {
    const staying = this.stored?.filter((record) => live.has(record)) ?? [];
    if (staying.length === this.stored?.length) return true;
    if (succeeds(() => writeOver(this.path, textOf(staying)))) this.stored = staying;
    else if (succeeds(() => rmSync(this.path))) this.stored = [];
    else return false;
    return true;
  }
}
