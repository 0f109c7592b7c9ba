// Which ways the clipboard may take. The server enforces its rules; the page only spares the user its refusals.
import { t } from "../languages/index.ts";
import { preferences } from "../preferences.ts";
import { webData } from "../web-data.ts";

export const maySend = (): boolean => webData().clipboardIn !== false;
export const mayTake = (): boolean => webData().clipboardOut !== false;
export const isSyncAllowed = (): boolean => webData().hostClipboardSync !== false;
export const isSyncing = (): boolean =>
  isSyncAllowed() && preferences.clipboardSync.value && !preferences.viewOnly.value;

/** Undefined if both ways are open. */
export function describeRule(): string | undefined {
  if (!maySend() && !mayTake())
    return t("The server forbids copying and pasting between your computer and the application.");
  if (!mayTake()) return t("The server forbids copying from the application to your computer. You can paste into it.");
  if (!maySend()) return t("The server forbids pasting from your computer into the application. You can copy from it.");
  return undefined;
}
