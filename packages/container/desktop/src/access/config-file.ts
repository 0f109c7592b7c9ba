import { chmodSync, lstatSync, statSync } from "node:fs";
import { ExplainedError, errorCode, NOT_STARTED } from "@baseimage-gui/errors";
import { adviceFor, readRegularFile, TEXT_FILE_LIMIT, writeFileAtomically } from "@baseimage-gui/files";
import { adviseOnAccess, tryTo, willBeHandedOver } from "@baseimage-gui/supervisor";
import type { DesktopContext } from "../context.ts";

/** Also true of a link that leads nowhere: whoever made it meant there to be a file. */
export function isThere(path: string, context: DesktopContext): boolean {
  const look = (): boolean => lstatSync(path, { throwIfNoEntry: false }) !== undefined;
  try {
    return look();
  } catch {
    // A change of user is slow, and needed only where root is kept out, as on a network share.
    return explainingFailure(path, "reached", context, look);
  }
}

function explainingFailure<Result>(path: string, verb: string, { user }: DesktopContext, action: () => Result): Result {
  try {
    return user.provide(path, action);
  } catch (error) {
    if (error instanceof ExplainedError) throw error;
    const what = `${path} cannot be ${verb} (${errorCode(error)}).`;
    const isConfigClosed = path.startsWith("/config/") && user.obstacleIn("/config") === "EACCES";
    const ifRefused = isConfigClosed
      ? adviseOnAccess("/config", user)
      : `Check that user ${user.uid} has access to it.`;
    throw new ExplainedError({ what, consequence: NOT_STARTED, fix: adviceFor(error, ifRefused) });
  }
}

export function readCredentials(path: string, context: DesktopContext, limit = TEXT_FILE_LIMIT): Buffer {
  return explainingFailure(path, "read", context, () => {
    const stats = statSync(path);
    if (stats.isFile() && stats.size <= limit) return readRegularFile(path, limit);
    const [fault, fix] = stats.isFile()
      ? [`is over the limit of ${limit} bytes`, "Check that it is the right file, and remove some of its lines."]
      : ["is not a regular file", "Docker makes a folder when a mount's source is missing: check that path."];
    throw new ExplainedError({ what: `${path} ${fault}.`, consequence: NOT_STARTED, fix });
  });
}

/** The file belongs to the application's user, whoever writes it. */
export function writeCredentials(
  path: string,
  content: Buffer,
  mode: number,
  context: DesktopContext,
  durable = path.startsWith("/config/"),
): void {
  explainingFailure(path, "written", context, () => {
    const owner = process.geteuid?.() === 0 ? { owner: context.user } : {};
    writeFileAtomically(path, content, { mode, durable, ...owner });
  });
}

/** A change of user is slow, and most files have their mode already. */
function hasMode(path: string, mode: number): boolean {
  try {
    return (lstatSync(path).mode & 0o777) === mode;
  } catch {
    return false;
  }
}

/** A read-only mount keeps the mode that it has, and so do many shares. */
export function restrict(path: string, mode: number, context: DesktopContext): void {
  if (hasMode(path, mode)) return;
  try {
    // A file that stays another's would be closed to the application if root did this.
    if (willBeHandedOver(path, context)) context.user.provide(path, () => chmodSync(path, mode));
    else context.user.act(() => chmodSync(path, mode));
  } catch (error) {
    if (errorCode(error) === "EROFS") return;
    tryTo(context, () => {
      const actual = context.user.provide(path, () => statSync(path)).mode & 0o777;
      if ((actual & 0o077 & ~mode) === 0) return;
      context.log.warn({
        what: `${path} has mode ${actual.toString(8)}, which cannot be changed (${errorCode(error)}), as is usual on a network share and for another user's mount.`,
        consequence: "It is used, but other users of that disk may be able to read it.",
        fix: "Restrict it on the host, or with the share's mount options.",
      });
    });
  }
}
