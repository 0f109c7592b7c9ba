import { type Explanation, explain } from "@baseimage-gui/errors";

/** Into the container, or out of it. */
export type ClipboardWay = "in" | "out";

/** The ways in which no viewer and no program may carry the clipboard, each with its reason. A feature fills it in. */
export const clipboardBans = new Map<ClipboardWay, Explanation>();

/** Throws if that way is banned. A route then answers 403. */
export function checkClipboard(way: ClipboardWay): void {
  const ban = clipboardBans.get(way);
  if (ban) throw Object.assign(new Error(explain(ban)), { statusCode: 403 });
}
