import type { Passage } from "../../scaffold/application.ts";

/** What it takes to start one format of program. */
export interface Runtime {
  words: string[];
  /** Each with its reason. */
  packages?: Record<string, string>;
  /** The same, for those of another architecture, which the catalogue does not know. */
  foreignPackages?: Record<string, string>;
  preparations?: Passage[];
  buildSteps?: Passage[];
  /** It has to start in its own folder. */
  needsOwnFolder?: boolean;
  isConsole?: boolean;
  notes?: string[];
}
