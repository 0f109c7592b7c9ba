import type { AnyAction } from "./action.ts";
import { readClipboard, writeClipboard } from "./clipboard.ts";
import { listFiles, readFile, writeFile } from "./files.ts";
import { key, type } from "./keyboard.ts";
import { click, drag, move, pointer, scroll } from "./pointer.ts";
import { screenshot, wait } from "./screen.ts";
import { closeWindow, focusWindow, listWindows } from "./windows.ts";

export const actionsFor = ({ hasFiles }: { hasFiles: boolean }): AnyAction[] => [
  ...[screenshot, click, move, drag, scroll, pointer, type, key, wait],
  ...[listWindows, focusWindow, closeWindow, readClipboard, writeClipboard],
  ...(hasFiles ? [listFiles, readFile, writeFile] : []),
];
