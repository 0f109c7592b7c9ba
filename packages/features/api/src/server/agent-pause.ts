import { EventEmitter } from "node:events";
import type { Handlers, Page } from "@baseimage-gui/web";
import type { AgentState, PauseRequest } from "../protocol.ts";
import { failure } from "./answers.ts";
import type { PauseFile } from "./pause-file.ts";

/** A model thinks between its calls, and the sign should not flicker meanwhile. */
export const LINGER_MS = 30_000;

/** Tells the pages when an agent acts, and keeps the pause. Only a page's message changes that, and no route does. */
export class AgentPause extends EventEmitter<{ pause: [] }> {
  readonly #pages = new Set<Page<AgentState>>();
  readonly #file: Pick<PauseFile, "read" | "save">;
  #calls = 0;
  #hasActed = false;
  #isActing = false;
  #isPaused: boolean;
  #isSaved = true;
  #lingering: NodeJS.Timeout | undefined;

  constructor(file: Pick<PauseFile, "read" | "save">) {
    super();
    this.#file = file;
    this.#isPaused = file.read();
  }

  admit(page: Page<AgentState>): Handlers<PauseRequest> {
    this.#pages.add(page);
    if (this.#hasActed || this.#isPaused) this.#tell(page);
    return { agentPause: ({ isPaused }) => this.#setPaused(isPaused), onClose: () => this.#pages.delete(page) };
  }

  /** Throws during a pause. A route then answers 423. */
  check(consequence: string): void {
    if (!this.#isPaused) return;
    const fix = "Only a person can resume it, in the page. Tell your user, and try again once they have.";
    throw failure(423, { what: "A person who watches the screen has paused the agent.", consequence, fix });
  }

  /** Returns what to call, once, when the call is over. */
  begin(): () => void {
    this.#calls++;
    this.#hasActed = true;
    clearTimeout(this.#lingering);
    this.#setActing(true);
    return () => {
      if (--this.#calls === 0) this.#lingering = setTimeout(() => this.#setActing(false), LINGER_MS).unref();
    };
  }

  #setActing(isActing: boolean): void {
    if (isActing === this.#isActing) return;
    this.#isActing = isActing;
    this.#tellAll();
  }

  #setPaused(isPaused: boolean): void {
    if (isPaused === this.#isPaused) return;
    this.#isPaused = isPaused;
    if (isPaused) this.emit("pause");
    this.#isSaved = this.#file.save(isPaused);
    this.#tellAll();
  }

  #tellAll(): void {
    for (const page of this.#pages) this.#tell(page);
  }

  #tell(page: Page<AgentState>): void {
    page.send({ type: "agentState", isActing: this.#isActing, isPaused: this.#isPaused, isSaved: this.#isSaved });
  }
}
