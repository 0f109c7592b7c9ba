import { isDebianLike } from "../../packages/host/builder/src/private-engine/host.mjs";
import * as apt from "../../packages/host/builder/src/private-engine/install.mjs";
import { caller, say } from "./run.mjs";

export { hasCommand } from "../../packages/host/builder/src/private-engine/host.mjs";

/**
 * Installs what tests need on the machine, where that can be done.
 * @param {string[]} names
 */
export async function installPackages(names) {
  if (isDebianLike()) return apt.installPackages(names, caller);
  const missing = apt.missingPackages(names);
  if (missing.length > 0)
    say(`Some tests fail unless this system has its equivalents of Debian's ${missing.join(", ")}.`);
}
