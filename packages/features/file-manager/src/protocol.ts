// The messages of /ws-filemanager. Requests and replies are JSON; requests are answered in order.
// In a name, a byte that is not UTF-8 stands as the lone surrogate U+DC00 plus its value.

/** The most that one binary message of an upload holds. */
export const PIECE_BYTES = 512 * 1024;

export interface Entry {
  name: string;
  /** "other" is a device, a socket, a pipe or a link to nothing. */
  kind: "folder" | "file" | "other";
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
  delete(request: { path: string }): object;
  /** The address is relative to the page. A folder comes as a zip. */
  download(request: { path: string }): { address: string; name: string };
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

/** `code` is a system call's, such as EEXIST. `error` is a sentence for the user. */
export type Reply = { result: object } | { error: string; code: string };
