import { readdirSync } from "node:fs";
import { basename, dirname } from "node:path";
import { holderOf, isWithin, readMounts, volumesAmong } from "@baseimage-gui/files";
import { dataMounts } from "@baseimage-gui/supervisor";

const MOST_PLACES = 30;
const NETWORK_TYPES = /^(nfs|cifs|smb|ceph|afs|9p|fuse\.|glusterfs|lustre)/;
/** What programs keep there is not for people to browse. A name that is not UTF-8 has lost its bytes. */
const UNLISTED = /\/\.|\uFFFD|^\/(config\/(xdg|log|var|certs)|var\/(log|run|tmp))(\/|$)/;

/**
 * The entry that a mount covers is of the mount's kind, and its folder tells that kind without touching the mount. So a
 * share that is down holds nothing up.
 */
function isFolder(point: string): boolean {
  if (NETWORK_TYPES.test(holderOf(dirname(point), readMounts())?.type ?? "") && !isWithin(point, "/config"))
    return true;
  try {
    const entries = readdirSync(dirname(point), { withFileTypes: true });
    return entries.some((entry) => entry.name === basename(point) && entry.isDirectory());
  } catch {
    // The user cannot get there.
    return false;
  }
}

/** The file manager's AUTO, without single files, the system's folders and the home, which every dialog has. */
export function mountedFolders(home: string): string[] {
  return volumesAmong(dataMounts())
    .map(({ point }) => point)
    .filter((point) => point !== "/config" && point !== home && !UNLISTED.test(point) && isFolder(point))
    .sort()
    .slice(0, MOST_PLACES);
}
