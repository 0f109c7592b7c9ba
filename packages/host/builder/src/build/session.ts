import type { Engine } from "../engine/connect.ts";
import { type Progress, silent } from "../progress.ts";

export interface BuildOptions {
  /** Never pull; make a missing Debian with mmdebstrap. */
  offline?: boolean;
  /** The network of RUN instructions. */
  network?: string;
  /** Pull upstream images even when the engine has them. */
  pull?: boolean;
  /** Run every instruction again, so that packages are up to date. */
  noCache?: boolean;
  progress?: Progress;
  signal?: AbortSignal;
}

/** Holds what is made on the way, each under the hash of its inputs, so that checkouts can share an engine. */
export const CACHE_REPOSITORY = "baseimage-gui-cache";
/** On the layer's first stage, which has no name and is large. */
export const STAGE_LABEL = "baseimage-gui.stage";

/** Podman gives every name a registry. */
export const isCacheName = (name: string): boolean =>
  name.replace(/^(localhost|docker\.io\/library)\//, "").startsWith(`${CACHE_REPOSITORY}:`);

/** Builds that belong together. What several of them need is done once. */
export class Session {
  readonly engine: Engine;
  readonly options: BuildOptions;
  readonly progress: Progress;
  private readonly started = new Map<string, Promise<unknown>>();

  constructor(engine: Engine, options: BuildOptions = {}) {
    this.engine = engine;
    // The private engine must work without a registry, and its bridge leads nowhere.
    const { offline = !options.pull, network = "host" } = options;
    this.options = engine.isPrivate ? { ...options, offline, network } : options;
    this.progress = options.progress ?? silent;
  }

  once<T>(key: string, work: () => Promise<T>): Promise<T> {
    if (!this.started.has(key)) this.started.set(key, work());
    return this.started.get(key) as Promise<T>;
  }
}

/** Like Promise.all, but nothing is still running when it fails. */
export async function allFinished<T extends readonly unknown[] | []>(work: T) {
  await Promise.allSettled(work);
  return Promise.all(work);
}
