import { chmodSync, existsSync, lstatSync, mkdirSync, readdirSync, rmSync, statSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { ExplainedError, errorCode, NOT_STARTED } from "@baseimage-gui/errors";
import { isMounted, realPathOf } from "@baseimage-gui/files";
import type { Context } from "../flavour.ts";
import { canSwitchUser, hasCapability } from "../identity/capabilities.ts";
import { findPlantedLink } from "../identity/planted-links.ts";
import { emptyFolder } from "./empty-folder.ts";
import { makeUserFolder } from "./folders.ts";

const HOLDS_OTHER_FILES = /^\/(|config|tmp|run|etc|usr|var|opt|home|root|s?bin|lib|dev)$/;

/** Such as a tmpfs that was made for this use. */
const isVacant = (folder: string): boolean => statSync(folder).uid === 0 && readdirSync(folder).length === 0;

/** In a mount, a folder that exists may be a desktop session's with its sockets, and so it stays as it is. */
export function recreateRuntimeFolder({ settings, user }: Context): void {
  const given = resolve(settings.XDG_RUNTIME_DIR);
  const refuse = (reason: string): ExplainedError =>
    new ExplainedError({
      what: `XDG_RUNTIME_DIR, ${given}, ${reason}.`,
      consequence: NOT_STARTED,
      fix: "Set it to a folder of its own under /tmp, or leave it out.",
    });
  if (HOLDS_OTHER_FILES.test(given) || HOLDS_OTHER_FILES.test(realPathOf(given)))
    throw refuse("would be emptied at every start, and holds other files");
  const isInMount = isMounted(dirname(given));
  const link = canSwitchUser() && findPlantedLink(isInMount ? given : dirname(given));
  if (link) throw refuse(`lies behind ${link}, a link out of /config that root did not make`);
  try {
    const stats = lstatSync(given, { throwIfNoEntry: false });
    const isImagesLink = stats?.isSymbolicLink() && stats.uid === 0;
    if (!isInMount && stats?.isDirectory() === false && !isImagesLink) rmSync(given);
    const path = realPathOf(given);
    if (!isMounted(path)) emptyFolder(path);
    else if (existsSync(path) && !statSync(path).isDirectory()) throw refuse("is not a folder");
    else if (existsSync(path) && !user.provide(path, () => isVacant(path))) return;
    const isParentNew = mkdirSync(dirname(path), { recursive: true }) !== undefined;
    // Without CHOWN, the user has to make the folder, in a parent that lets them.
    if (canSwitchUser() && !hasCapability("CHOWN") && (isParentNew || !isInMount)) chmodSync(dirname(path), 0o1777);
    makeUserFolder(path, 0o700, user);
  } catch (error) {
    throw error instanceof ExplainedError ? error : refuse(`cannot be made (${errorCode(error)})`);
  }
}
