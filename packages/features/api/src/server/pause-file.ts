import { lstatSync, rmSync } from "node:fs";
import { errorCode, explain } from "@baseimage-gui/errors";
import { adviceFor, writeFileAtomically } from "@baseimage-gui/files";

export const PAUSE_FILE = "/config/agent-paused";
const CONTENT = "While this file is here, the agent is paused when the container starts.\n";

/** Keeps the pause through a restart. Only the name counts, so nothing that is written into the file can lift it. */
export class PauseFile {
  readonly #path: string;
  readonly #warn: (text: string) => void;

  constructor(path: string, warn: (text: string) => void) {
    this.#path = path;
    this.#warn = warn;
  }

  /** In doubt, the agent is paused. */
  read(): boolean {
    try {
      return lstatSync(this.#path, { throwIfNoEntry: false }) !== undefined;
    } catch (error) {
      this.#complain(error, "looked for", "The agent is paused until a person resumes it.");
      return true;
    }
  }

  /** Returns whether a restart would find the same. */
  save(isPaused: boolean): boolean {
    try {
      if (isPaused) writeFileAtomically(this.#path, CONTENT, { durable: true });
      else rmSync(this.#path, { force: true });
      return true;
    } catch (error) {
      if (this.read() === isPaused) return true;
      if (isPaused) this.#complain(error, "written", "The agent is paused, but a restart would resume it.");
      else this.#complain(error, "deleted", "The agent is resumed, but a restart would pause it again.");
      return false;
    }
  }

  #complain(error: unknown, verb: string, consequence: string): void {
    const what = `${this.#path} cannot be ${verb} (${errorCode(error)}).`;
    this.#warn(
      explain({ what, consequence, fix: adviceFor(error, `Let user ${process.geteuid?.()} write to its folder.`) }),
    );
  }
}
