// How another feature offers a file as a download or applies the rules, without loading the file manager.

export type FileOfferer = (path: string) => Promise<{ address: string; name: string }>;

let current: FileOfferer | undefined;

/** Undefined while the file manager is off. */
export const fileOfferer = (): FileOfferer | undefined => current;

export function setFileOfferer(offerer: FileOfferer): void {
  current = offerer;
}

type PathChecker = (paths: unknown[]) => Promise<Buffer[]>;

let checker: PathChecker | undefined;

/** The real paths. Undefined if any of them is missing or forbidden, and while the file manager is off. */
export const allowedPaths = async (paths: unknown[]): Promise<Buffer[] | undefined> =>
  checker?.(paths).catch(() => undefined);

export function setPathChecker(check: PathChecker): void {
  checker = check;
}
