// How another feature offers a file as a download, without loading the file manager.

export type FileOfferer = (path: string) => Promise<{ address: string; name: string }>;

let current: FileOfferer | undefined;

/** Undefined while the file manager is off. */
export const fileOfferer = (): FileOfferer | undefined => current;

export function setFileOfferer(offerer: FileOfferer): void {
  current = offerer;
}
