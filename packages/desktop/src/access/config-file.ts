import { chmodSync, lstatSync, statSync } from "node:fs";
import { ExplainedError, errorCode, NOT_STARTED } from "@baseimage-gui/errors";
import { adviceFor, readRegularFile, TEXT_FILE_LIMIT, writeFileAtomically } from "@baseimage-gui/files";
import { tryTo } from "@baseimage-gui/supervisor";
import type { DesktopContext } from "../context.ts";

/** Also true of a link that leads nowhere: whoever made it meant there to be a file. */
export function isThere(path: string, { user }: DesktopContext): boolean {
  const look = (): boolean => lstatSync(path, { throwIfNoEntry: false }) !== undefined;
  try {
    return look();
  } catch {
    // A change of user is slow, and needed only where root is kept out, as on a network share.
    return user.provide(path, look);
  }
}

function explainingFailure<Result>(path: string, verb: string, { user }: DesktopContext, action: () => Result): Result {
  try {
    return user.provide(path, action);
  } catch (error) {
    if (error instanceof ExplainedError) throw error;
    const what = `${path} cannot be ${verb} (${errorCode(error)}).`;
    throw new ExplainedError({
      what,
      consequence: NOT_STARTED,
      fix: adviceFor(error, `Check that user ${user.uid} has access to it.`),
    });
  }
}

export function readCredentials(path: string, context: DesktopContext, limit = TEXT_FILE_LIMIT): Buffer {
  return explainingFailure(path, "read", context, () => {
    const stats = statSync(path);
    if (stats.isFile() && stats.size <= limit) return readRegularFile(path, limit);
    throw new ExplainedError({
      what: `${path} is not a regular file of up to ${limit} bytes.`,
      consequence: NOT_STARTED,
      fix: "Docker makes a folder when a mount's source is missing: check that path.",
    });
  });
}

/** The file belongs to the application's user, whoever writes it. */
export function writeCredentials(path: string, content: Buffer, mode: number, context: DesktopContext): void {
  explainingFailure(path, "written", context, () => {
    const owner = process.geteuid?.() === 0 ? { owner: context.user } : {};
    writeFileAtomically(path, content, { mode, durable: path.startsWith("/config/"), ...owner });
  });
}

/** A read-only mount keeps the mode that it has. */
export function restrict(path: string, mode: number, context: DesktopContext): void {
  tryTo(context, () => context.user.provide(path, () => chmodSync(path, mode)));
}
