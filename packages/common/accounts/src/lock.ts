import fs from "node:fs";
import { setTimeout as delay } from "node:timers/promises";
import { errorCode } from "@baseimage-gui/errors";
import { lock } from "proper-lockfile";

const TRIES = 300;
const RETRY_MS = 50;

/** The application could swap the lock for a link, through which root would set another file's times. */
const WITHOUT_LINKS = { ...fs, stat: fs.lstat, utimes: fs.lutimes };

/** Resolves with what releases the lock. Only another holder is worth waiting for: a full disk is reported at once. */
export async function lockPatiently(path: string): Promise<() => Promise<void>> {
  for (let tries = 1; ; tries++) {
    try {
      // Whether a change was made does not hang on the lock, so neither its loss nor its release is an error.
      const release = await lock(path, { realpath: false, fs: WITHOUT_LINKS, onCompromised: () => {} });
      return () => release().catch(() => {});
    } catch (error) {
      if (errorCode(error) !== "ELOCKED" || tries === TRIES) throw error;
      await delay(RETRY_MS * (1 + Math.random()));
    }
  }
}
