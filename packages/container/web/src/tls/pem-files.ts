import { X509Certificate } from "node:crypto";
import { lstatSync } from "node:fs";
import { ExplainedError, errorCode } from "@baseimage-gui/errors";
import { adviceFor, readRegularFile, TEXT_FILE_LIMIT } from "@baseimage-gui/files";
import { toPem } from "./formats.ts";
import type { PemFile } from "./pem.ts";
import { isGenerated } from "./renewal.ts";

/** A link that leads nowhere counts: it is the user's, and must not be replaced by a generated file. */
export const isThere = (path: string): boolean => lstatSync(path, { throwIfNoEntry: false }) !== undefined;

export function holdsGenerated(chainPath: string): boolean {
  try {
    return isGenerated(new X509Certificate(readPem(chainPath, "").text));
  } catch {
    return false;
  }
}

function explainUnreadable(path: string, error: unknown): [what: string, fix: string] {
  const code = errorCode(error);
  if (code === "EFBIG") return [`is over the limit of ${TEXT_FILE_LIMIT} bytes.`, adviceFor(error)];
  if (code !== "ENOENT") {
    return [
      `cannot be read by user ${process.geteuid?.()} (${code}).`,
      adviceFor(error, "Make it readable for that user."),
    ];
  }
  return isThere(path)
    ? ["is a link to a file that the container cannot see.", "Mount the folder that it leads to as well."]
    : ["is missing.", "Add it, or remove the other file of the pair to get a self-signed one at the next start."];
}

export function readPem(path: string, consequence: string): PemFile {
  try {
    return { path, text: toPem(path, readRegularFile(path, TEXT_FILE_LIMIT), consequence) };
  } catch (error) {
    if (error instanceof ExplainedError) throw error;
    const [what, fix] = explainUnreadable(path, error);
    throw new ExplainedError({ what: `${path} ${what}`, consequence, fix });
  }
}
