// The messages of /ws-filemanager. Requests and replies are JSON; requests are answered in order.
// In a name, a byte that is not UTF-8 stands as the lone surrogate U+DC00 plus its value.

/** The most that one binary message of an upload holds. */
export const PIECE_BYTES = 512 * 1024;

/** Of a folder that is listed. */
export const ENTRY_LIMIT = 500_000;

/** Of files in the application, for all viewers together. */
export const OPENS_PER_MINUTE = 20;

export interface Entry {
  name: string;
  /** "other" is a device, a socket, a pipe or a link to nothing. */
  kind: "folder" | "file" | "other";
  /** A link has the kind, size and time of what it leads to. */
  isLink?: true;
  size: number;
  /** In milliseconds since 1970. */
  modified: number;
}

/** What each request holds, and its result. */
export interface Operations {
  /** The folder for files that are dropped on the desktop, if any can be written to. */
  home(request: object): { path: string | null };
  /** The entries come first, in `Batch` messages. */
  list(request: { path: string }): { writable: boolean };
  /** With `mayExist`, a folder that is there already will do. */
  makeFolder(request: { path: string; mayExist?: boolean }): object;
  rename(request: { path: string; name: string }): object;
  /** With `keepsFolder`, a folder that has taken a file's place is not deleted. */
  delete(request: { path: string; keepsFolder?: boolean }): object;
  /** The address is relative to the page. A folder comes as a zip. */
  download(request: { path: string }): { address: string; name: string };
  /** Whether `open` can work in this container. */
  canOpen(request: object): { canOpen: boolean };
  /** Opens a file in the application. */
  open(request: { path: string }): object;
  /** Binary messages follow, each answered like a request, and then `finishUpload`. One upload at a time. */
  upload(request: { path: string; size: number; overwrite?: boolean }): object;
  finishUpload(request: object): object;
  cancelUpload(request: object): object;
}

export type Operation = keyof Operations;
export type RequestOf<Name extends Operation> = Parameters<Operations[Name]>[0];
export type ResultOf<Name extends Operation> = ReturnType<Operations[Name]>;

export interface Batch {
  entries: Entry[];
}

/** Why a request is refused. */
export type Reason =
  | "notPermitted"
  | "notOwner"
  | "mounted"
  | "quotaFull"
  | "exists"
  | "tooLarge"
  | "nameUnfit"
  | "folderExists"
  | "linkLoop"
  | "nameTooLong"
  | "missing"
  | "diskFull"
  | "notFolder"
  | "notEmpty"
  | "readOnly"
  | "linkExists"
  | "deadLinkExists"
  | "hardLinkExists"
  | "folderMissing"
  | "nameDenied"
  | "nameInvalid"
  | "protected"
  | "special"
  | "tooManyEntries"
  | "uploadStalled"
  | "takesNoFiles"
  | "nameNotText"
  | "tooOften"
  | "tooManyOpen"
  | "applicationDown"
  | "openFailed"
  | "sessionEnded"
  | "badRequest"
  | "failed";

export interface Details {
  /** For "linkExists": the real path of the file that the link leads to. */
  target?: string;
  /** For a deletion: the path within the folder at which it stopped, and how many entries had been deleted by then. */
  inner?: string;
  deleted?: number;
}

/** The page goes by `reason`. Scripts get an English sentence in `error`, and a `code` like a system call's. */
export type Refused = { reason: Reason; error: string; code: string } & Details;

export type Reply = { result: object } | Refused;
