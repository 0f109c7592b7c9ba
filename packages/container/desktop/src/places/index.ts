import { existsSync, mkdirSync, statSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { errorCode, errorMessage } from "@baseimage-gui/errors";
import {
  adviceFor,
  isMountPoint,
  readRegularFile,
  realPathOf,
  removeDrafts,
  TEXT_FILE_LIMIT,
  writeFileAtomically,
} from "@baseimage-gui/files";
import type { DesktopContext } from "../context.ts";
import type { PlacesFormat } from "./format.ts";
import { gtkBookmarks } from "./gtk.ts";
import { mountedFolders } from "./mounted-folders.ts";
import { NO_RECORD, type PlacesRecord, planPlaces } from "./plan.ts";
import { qtShortcuts } from "./qt.ts";

type Records = Partial<Record<"gtk" | "qt", PlacesRecord>>;

interface PlacesFile {
  path: string;
  format: PlacesFormat;
  /** The toolkit reads this one for as long as the other does not exist. */
  formerPath?: string;
}

function read(path: string | undefined): Buffer | undefined {
  return path && existsSync(path) ? readRegularFile(path, TEXT_FILE_LIMIT) : undefined;
}

/** A link stays a link, and a file keeps its mode. */
function write(path: string, content: Buffer | string): void {
  const real = realPathOf(path);
  const mode = (statSync(real, { throwIfNoEntry: false })?.mode ?? 0o644) & 0o777;
  mkdirSync(dirname(real), { recursive: true });
  removeDrafts(real);
  writeFileAtomically(real, content, { mode, durable: true });
}

/** Without a record, every entry is taken for the user's. */
function readRecords(path: string): Records {
  try {
    const { gtk, qt } = JSON.parse(String(read(path)));
    const checked = (record?: PlacesRecord): PlacesRecord | undefined =>
      Array.isArray(record?.added) && Array.isArray(record.seen) ? record : undefined;
    return { gtk: checked(gtk), qt: checked(qt) };
  } catch {
    return {};
  }
}

function update({ path, format, formerPath }: PlacesFile, mounted: string[], known = NO_RECORD): PlacesRecord {
  const own = read(path)?.toString("latin1");
  const text = own ?? read(formerPath)?.toString("latin1") ?? "";
  if (text.includes("\0")) throw new Error("it is not UTF-8 text");
  // Whoever deletes the file starts afresh.
  const { add, remove, record } = planPlaces(mounted, format.read(text), own === undefined ? NO_RECORD : known);
  if (add.length + remove.length > 0) write(path, Buffer.from(format.change(text, { add, remove }), "latin1"));
  return record;
}

/** Makes the mounted folders places in the file dialogs. It follows the init scripts, which may copy default files. */
export function listMountsAsPlaces({ environment, user, log }: DesktopContext): void {
  const home = resolve("/", environment.HOME || "/config");
  const config = resolve(home, environment.XDG_CONFIG_HOME || ".config");
  const recordPath = resolve(home, environment.XDG_STATE_HOME || ".local/state", "mounted-places.json");
  const files = {
    gtk: { path: `${config}/gtk-3.0/bookmarks`, format: gtkBookmarks, formerPath: `${home}/.gtk-bookmarks` },
    qt: { path: `${config}/QtProject.conf`, format: qtShortcuts(home) },
  };
  const attempt = (path: string, action: () => void): void => {
    try {
      // A file that is mounted, or on a read-only mount, is meant to stay as it is.
      if (!isMountPoint(path)) action();
    } catch (error) {
      if (errorCode(error) === "EROFS") return;
      log.warn({
        what: `${path} cannot be updated (${errorCode(error) ?? errorMessage(error)}).`,
        consequence: "File dialogs may not list the mounted folders as they are.",
        fix: adviceFor(error, "Make it a text file that the application's user may replace, or remove it."),
      });
    }
  };
  user.act(() => {
    const [mounted, known] = [mountedFolders(home), readRecords(recordPath)];
    if (mounted.length === 0 && !known.gtk?.added.length && !known.qt?.added.length) return;
    const records = { ...known };
    for (const name of ["gtk", "qt"] as const) {
      attempt(files[name].path, () => {
        records[name] = update(files[name], mounted, known[name]);
      });
    }
    if (JSON.stringify(records) === JSON.stringify(known)) return;
    attempt(recordPath, () => write(recordPath, `${JSON.stringify({ version: 1, ...records })}\n`));
  });
}
