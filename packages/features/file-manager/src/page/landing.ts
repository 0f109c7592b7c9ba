// How another feature learns of files that are dropped on the screen, without loading the file manager.

export interface Arrival {
  /** Where the upload went, fit to be shown. */
  folderName: string;
  /** The dropped files and folders themselves, without what the folders hold. */
  paths: string[];
}

/** `arrival` resolves after the upload, with undefined if that failed, was cancelled or left out everything. */
type Listener = (drop: DragEvent, arrival: Promise<Arrival | undefined>) => void;

let listener: Listener | undefined;

export function onDropOnScreen(listen: Listener): void {
  listener = listen;
}

export const announceDrop: Listener = (drop, arrival) => listener?.(drop, arrival);
