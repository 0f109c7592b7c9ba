import { type Dirent, readdirSync } from "node:fs";
import { ExplainedError, errorCode } from "@baseimage-gui/errors";

/** What macOS, Windows, a NAS, git and Kubernetes leave in folders unasked. */
const LITTER = /^(\.DS_Store|\._.*|Thumbs\.db|desktop\.ini|@eaDir|\.@__thumb|\.git(keep|ignore|attributes)|\.\..*)$/i;

/** A configuration folder's entries, sorted by name as in the C locale. A missing folder has none. */
export function listFolder(path: string): Dirent[] {
  try {
    return readdirSync(path, { withFileTypes: true })
      .filter((entry) => !LITTER.test(entry.name))
      .sort((a, b) => (a.name < b.name ? -1 : 1));
  } catch (error) {
    if (errorCode(error) === "ENOENT" || errorCode(error) === "ENOTDIR") return [];
    throw new ExplainedError({
      what: `${path} cannot be listed by user ${process.geteuid?.()} (${errorCode(error)}).`,
      consequence: "Nothing goes on without knowing what is in it.",
      fix: "Make it readable for that user.",
    });
  }
}
