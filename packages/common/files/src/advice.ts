import { errorCode } from "@baseimage-gui/errors";

const NOT_A_FILE = "It is a pipe, a socket or a device: remove it, or put a regular file in its place.";

const ADVICE: Record<string, string> = {
  ENOSPC: "The disk is full: free some space on it.",
  EDQUOT: "The quota is used up: free some space within it.",
  EROFS: "It is mounted read-only: mount it writable.",
  EISDIR: "It is a folder. Docker makes one when a mount's source is missing: check that path.",
  ENOTDIR: "A part of its path is not a folder: remove or rename that.",
  ENOENT: "It, its folder or the target of a link is missing: check the path and the mounts.",
  ELOOP: "Its links lead in a circle: remove them.",
  EINVAL: NOT_A_FILE,
  ENXIO: NOT_A_FILE,
  EFBIG: "It is too large: check that it is the right file.",
  EBUSY: "It is a mount of its own, which cannot be replaced: mount its folder instead.",
  EIO: "The disk or the share has failed: check it, and the host's log.",
  ESTALE: "The share has gone away: mount it again.",
  EMFILE: "Too many files are open: raise the container's limit.",
};

/** What to do about a failed operation on a file. `ifRefused` is the advice where permissions are at fault. */
export function adviceFor(error: unknown, ifRefused = "Check its owner and its mode."): string {
  const code = errorCode(error) ?? "";
  if (code === "EACCES" || code === "EPERM") return ifRefused;
  return Object.hasOwn(ADVICE, code) ? (ADVICE[code] as string) : "Check the file, and the disk that it is on.";
}
