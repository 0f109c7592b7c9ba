import { lchownSync, lstatSync, opendirSync } from "node:fs";
import { isMountPoint } from "@baseimage-gui/files";
import { tryTo } from "../boot/folders.ts";
import type { Context } from "../flavour.ts";
import { canSwitchUser, hasCapability } from "../identity/capabilities.ts";

const STORAGE = "/storage";

/** The engine makes an entry there for each mount within it. */
function isEmpty(): boolean {
  const folder = opendirSync(STORAGE);
  try {
    for (let entry = folder.readSync(); entry; entry = folder.readSync()) {
      if (!isMountPoint(`${STORAGE}/${entry.name}`)) return false;
    }
    return true;
  } finally {
    folder.closeSync();
  }
}

/** A missing source or a new volume is made root's, with mode 755, and nothing could be saved there. */
export function takeEmptyStorage(context: Context): void {
  const { settings, user, log } = context;
  if (!settings.TAKE_EMPTY_STORAGE || user.uid === 0 || !isMountPoint(STORAGE)) return;
  if (!canSwitchUser() || !hasCapability("CHOWN")) return;
  tryTo(context, () => {
    const { uid, gid, mode } = lstatSync(STORAGE);
    if (uid !== 0 || gid !== 0 || (mode & 0o7777) !== 0o755 || !isEmpty()) return;
    lchownSync(STORAGE, user.uid, user.gid);
    log.info(`${STORAGE} was empty and belonged to root, so it was given to ${user.uid}:${user.gid}.`);
  });
}
