import { rmSync } from "node:fs";
import { errorCode, explain } from "@baseimage-gui/errors";
import { readTextFile, writeFileAtomically } from "@baseimage-gui/files";

const VERSION = 1;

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

/** Logins and share links each have such a file. */
export function readRecords<Stored>(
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
  const what = `${path} is damaged, unreadable or from a later release.`;
  warn(explain({ what, consequence: "Its sessions have ended.", fix: "Log in again." }));
  return [];
}

export function writeRecords(path: string, sessions: object[], warn: (text: string) => void): void {
  try {
    writeFileAtomically(path, JSON.stringify({ version: VERSION, sessions }), { mode: 0o600, durable: true });
  } catch (error) {
    const what = `${path} cannot be written (${errorCode(error)}).`;
    warn(explain({ what, consequence: "Sessions end when the container does.", fix: "Make room or allow writing." }));
    try {
      // The old file would bring ended sessions back.
      rmSync(path, { force: true });
    } catch {
      // It has just been reported.
    }
  }
}
