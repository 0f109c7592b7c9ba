import { accessSync, constants, existsSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { ExplainedError, errorCode, quote } from "@baseimage-gui/errors";
import { URL_START } from "@baseimage-gui/protocol/launch";

export const NOTHING_OPENED = "Nothing was opened.";

export interface Target {
  given: string;
  /** What the application gets. It is a URL or an absolute path, and so never looks like an option. */
  argument: string;
  /** Undefined for what is not in this container. */
  path?: string;
}

function localPath(url: string): string | undefined {
  try {
    return fileURLToPath(url);
  } catch {
    return undefined;
  }
}

export function resolveTarget(given: string): Target {
  if (URL_START.test(given) && !existsSync(given)) return { given, argument: given, path: localPath(given) };
  // Not `resolve`, which would take out a ".." that follows a link.
  const path =
    given.startsWith("/") || given === ""
      ? given
      : `${process.cwd().replace(/\/$/, "")}/${given.replace(/^(\.\/+)+/, "")}`;
  return { given, argument: path, path };
}

function adviceOn(given: string): string {
  if (given.startsWith("-")) return `It was taken for a file's name. "open-in-app --help" lists the options.`;
  if (given.includes("\uFFFD")) return "If its name is not UTF-8, rename it, or open it from within the application.";
  return "Give its whole path as the container sees it, such as /storage/NAME, and not the host's.";
}

export function checkReadable({ given, path }: Target): void {
  if (path === undefined) return;
  try {
    accessSync(path, constants.R_OK);
  } catch (error) {
    const code = errorCode(error);
    const [what, fix] =
      code === "ENOENT" || code === "ENOTDIR"
        ? [`${quote(path)} does not exist in the container.`, adviceOn(given)]
        : [
            `The application's user (${process.getuid?.()}) cannot read ${quote(path)} (${code}).`,
            "Check the owner and the mode of it and of its folders against USER_ID and GROUP_ID.",
          ];
    throw new ExplainedError({ what, consequence: NOTHING_OPENED, fix });
  }
}
