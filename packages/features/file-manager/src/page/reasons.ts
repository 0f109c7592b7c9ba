import { locale, t } from "@baseimage-gui/page";
import { type Details, ENTRY_LIMIT, type Reason } from "../protocol.ts";

/** The server's reasons, and those that only the page can know. */
export type Cause =
  | Reason
  /** The request was not sent. */
  | "unreachable"
  /** It was sent, so it may have been carried out. */
  | "lost"
  | "unreadable"
  | "tooManyItems"
  | "noHome";

/** Of one drop or pick. */
export const ITEM_LIMIT = 100_000;

const exists = t("A file or folder of that name exists already.");
const notPermitted = t("The application's user has no permission for this. Check the owner, USER_ID and GROUP_ID.");

const SENTENCES: Record<Cause, string> = {
  notPermitted,
  notOwner: notPermitted,
  mounted: t("It is mounted into the container, and can only be removed or replaced outside it."),
  quotaFull: t("The disk quota is used up. Free some space and try again."),
  exists,
  linkExists: exists,
  deadLinkExists: exists,
  hardLinkExists: exists,
  tooLarge: t("The file is too large for this disk."),
  nameUnfit: t("This disk does not accept that name."),
  folderExists: t("A folder of that name exists already."),
  linkLoop: t("Its links lead in a circle."),
  nameTooLong: t("The name is too long: the limit is 255 bytes, and 4,095 for a path."),
  missing: t("There is no such file or directory."),
  diskFull: t("The disk has too little room. Free some space and try again."),
  notFolder: t("A file is in the place of that folder."),
  notEmpty: t("Something new has appeared in the folder. Try again."),
  readOnly: t("This folder is mounted read-only."),
  folderMissing: t("The folder that it goes into is gone."),
  nameDenied: t("The file manager's rules do not allow that name in this folder."),
  nameInvalid: t('A name cannot be "." or "..", or hold a "/".'),
  protected: t("This path is protected, or holds a protected or mounted one, so it stays as it is."),
  special: t("It is no file or folder."),
  tooManyEntries: t("This folder has over {limit} entries, too many to show.", {
    limit: ENTRY_LIMIT.toLocaleString(locale),
  }),
  uploadStalled: t("The upload stood still for two minutes, and was given up."),
  takesNoFiles: t("The application's start script takes no files."),
  nameNotText: t("Its path is not valid UTF-8. Rename it first."),
  tooOften: t("Too many files were opened just now. Wait a minute."),
  tooManyOpen: t("Too many copies of the application are running. Close some of them."),
  applicationDown: t("The application has not come up. The container's log may say why."),
  openFailed: t("The application ended with an error. The container's log may say why."),
  sessionEnded: t("The session has ended."),
  badRequest: t("The server did not accept that. Reload the page."),
  failed: t("It failed on the server. The container's log says why."),
  unreachable: t("The server did not answer. Check the connection, then try again."),
  lost: t("The connection to the server was lost."),
  unreadable: t("The browser cannot read it on your computer. It may have been changed or moved."),
  tooManyItems: t("That is over {limit} files. Upload them in parts, or as an archive.", {
    limit: ITEM_LIMIT.toLocaleString(locale),
  }),
  noHome: t("No folder in WEB_FILE_MANAGER_ALLOWED_PATHS can be written to."),
};

/** Its message is fit to be shown. */
export class Failure extends Error {
  readonly reason: Cause;
  readonly details: Details;

  constructor(reason: Cause, details: Details = {}) {
    super(SENTENCES[reason] ?? SENTENCES.badRequest);
    this.reason = reason;
    this.details = details;
  }
}

/** For what the browser throws while it reads the viewer's files, which is in its own words. */
export function failToRead(error: unknown): never {
  if (error instanceof Failure) throw error;
  console.error(error);
  throw new Failure("unreadable");
}
