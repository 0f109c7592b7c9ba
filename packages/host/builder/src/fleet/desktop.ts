import lt from "semver/functions/lt.js";
import valid from "semver/functions/valid.js";

/** A row of `ls`. `null` is what is not known. */
export interface Desktop {
  /** A container's name, or an address as it was given. */
  name: string;
  application: string | null;
  baseVersion: string | null;
  health: string;
  url: string | null;
  /** Why an address gave no answer. */
  error?: string;
}

export function isBehind({ baseVersion }: Desktop, version: string): boolean {
  return baseVersion !== null && valid(baseVersion) !== null && lt(baseVersion, version);
}
