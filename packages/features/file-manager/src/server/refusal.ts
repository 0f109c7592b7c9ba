import { errorCode, errorMessage } from "@baseimage-gui/errors";
import type { Details, Reason, Refused } from "../protocol.ts";

const NOT_PERMITTED = "The application's user has no permission for this. Check the owner, USER_ID and GROUP_ID.";
const EXISTS = "A file or folder of that name exists already.";

/** What scripts and logs get. A failed system call has the first reason with its code. */
const REASONS: Record<Reason, [code: string, sentence: string]> = {
  notPermitted: ["EACCES", NOT_PERMITTED],
  notOwner: ["EPERM", NOT_PERMITTED],
  mounted: ["EBUSY", "It is mounted into the container, and can only be removed or replaced outside it."],
  quotaFull: ["EDQUOT", "The disk quota is used up. Free some space and try again."],
  exists: ["EEXIST", EXISTS],
  tooLarge: ["EFBIG", "The file is too large for this disk."],
  nameUnfit: ["EINVAL", "This disk does not accept that name."],
  folderExists: ["EISDIR", "A folder of that name exists already."],
  linkLoop: ["ELOOP", "Its links lead in a circle."],
  nameTooLong: ["ENAMETOOLONG", "The name is too long: the limit is 255 bytes, and 4,095 for a path."],
  missing: ["ENOENT", "There is no such file or directory."],
  diskFull: ["ENOSPC", "The disk is full. Free some space and try again."],
  notFolder: ["ENOTDIR", "A file is in the place of that folder."],
  notEmpty: ["ENOTEMPTY", "Something new has appeared in the folder. Try again."],
  readOnly: ["EROFS", "This folder is mounted read-only."],

  linkExists: ["EEXIST", `${EXISTS} It is a link, and the file that it leads to would be replaced.`],
  deadLinkExists: ["EEXIST", `${EXISTS} It is a link to nothing, which would be replaced.`],
  hardLinkExists: ["EEXIST", `${EXISTS} It has other names, which would keep the old content.`],
  folderMissing: ["ENOENT", "There is no such file or directory: the folder that it goes into does not exist."],
  nameDenied: ["EACCES", "The file manager's rules do not allow that name in this folder."],
  nameInvalid: ["EINVAL", 'A name cannot be empty, "." or "..", or hold a "/".'],
  protected: ["EPERM", "This path is protected, or holds a protected or mounted one, so it stays as it is."],
  special: ["EINVAL", "It is no file or folder."],
  tooManyEntries: ["E2BIG", "This folder has too many entries to show."],
  uploadStalled: ["EPROTO", "No upload is under way. One that stands still for two minutes is given up."],
  takesNoFiles: ["EPROTO", "The application's start script takes no files."],
  nameNotText: ["EPROTO", "Its path is not valid UTF-8. Rename it first."],
  tooOften: ["EPROTO", "Too many files were opened just now. Wait a minute."],
  tooManyOpen: ["EPROTO", "Too many copies of the application are running. Close some of them."],
  applicationDown: ["EPROTO", "The application has not come up. The container's log may say why."],
  openFailed: ["EPROTO", "The application ended with an error. The container's log may say why."],
  sessionEnded: ["EACCES", "The session has ended."],
  badRequest: ["EPROTO", "There is no such request."],
  failed: ["EIO", "It failed. The container's log says more."],
};

interface Options extends Details {
  /** In place of the reason's own. */
  code?: string;
  sentence?: string;
}

/** A request that is turned down. Whatever is forbidden is said not to exist. */
export class Refusal extends Error {
  readonly reason: Reason;
  readonly code: string;
  readonly details: Details;

  constructor(reason: Reason, { code = REASONS[reason][0], sentence = REASONS[reason][1], ...details }: Options = {}) {
    super(sentence);
    this.reason = reason;
    this.code = code;
    this.details = details;
  }

  get reply(): Refused {
    return { error: this.message, code: this.code, reason: this.reason, ...this.details };
  }
}

/** A system call's own message would name /proc/self/fd, and not what to do. */
export function asRefusal(error: unknown): Refusal {
  if (error instanceof Refusal) return error;
  const code = errorCode(error) ?? "unknown";
  const reason = (Object.keys(REASONS) as Reason[]).find((each) => REASONS[each][0] === code);
  if (reason && reason !== "failed" && code !== "EPROTO") return new Refusal(reason);
  console.error(`The file manager failed: ${errorMessage(error)}`);
  return new Refusal("failed", { code, sentence: `It failed (${code}). The container's log says more.` });
}
