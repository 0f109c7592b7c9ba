import { errorCode, errorMessage } from "@baseimage-gui/errors";

const NOT_PERMITTED = "The application's user has no permission for this. Check the owner, USER_ID and GROUP_ID.";

const REASONS: Record<string, string> = {
  EACCES: NOT_PERMITTED,
  EPERM: NOT_PERMITTED,
  EBUSY: "It is mounted into the container, and can only be removed or replaced outside it.",
  EDQUOT: "The disk quota is used up. Free some space and try again.",
  EEXIST: "A file or folder of that name exists already.",
  EFBIG: "The file is too large for this disk.",
  EINVAL: "This disk does not accept that name.",
  EISDIR: "A folder of that name exists already.",
  ELOOP: "Its links lead in a circle.",
  ENAMETOOLONG: "The name is too long: the limit is 255 bytes, and 4,095 for a path.",
  ENOENT: "There is no such file or directory.",
  ENOSPC: "The disk is full. Free some space and try again.",
  ENOTDIR: "A file is in the place of that folder.",
  ENOTEMPTY: "Something new has appeared in the folder. Try again.",
  EROFS: "This folder is mounted read-only.",
};

/** A request that is turned down. Whatever is forbidden is said not to exist. */
export class Refusal extends Error {
  readonly code: string;

  constructor(code: string, message = REASONS[code]) {
    super(message);
    this.code = code;
  }
}

/** A system call's own message would name /proc/self/fd, and not what to do. */
export function asRefusal(error: unknown): Refusal {
  if (error instanceof Refusal) return error;
  const code = errorCode(error) ?? "unknown";
  if (REASONS[code]) return new Refusal(code);
  console.error(`The file manager failed: ${errorMessage(error)}`);
  return new Refusal(code, `It failed (${code}). The container's log says more.`);
}
