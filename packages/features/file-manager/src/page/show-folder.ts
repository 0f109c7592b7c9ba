// An upload's message can open the dialog, which is loaded only then and which itself shows uploads.
type Opener = (path?: string) => void;

let opener: Opener | undefined;

export function onShowFolder(open: Opener): void {
  opener = open;
}

export const showFolder: Opener = (path) => opener?.(path);
