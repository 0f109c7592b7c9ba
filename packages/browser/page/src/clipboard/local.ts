// The clipboard of the viewer's own computer.
import { signal } from "@preact/signals";
import type { Content } from "./content.ts";

/** Whether the page may read it unasked. Only Chromium has such a permission; elsewhere this stays undefined. */
export const readPermission = signal<PermissionState | undefined>();

export async function watchReadPermission(): Promise<void> {
  const permission = await navigator.permissions?.query({ name: "clipboard-read" as PermissionName }).catch(() => {});
  if (!permission || !navigator.clipboard) return;
  permission.onchange = () => {
    readPermission.value = permission.state;
  };
  readPermission.value = permission.state;
}

/** The way that works on plain HTTP too, for a few seconds after a key or a click. */
function writeByCommand(text: string): boolean {
  let isWritten = false;
  const fill = (event: ClipboardEvent): void => {
    event.preventDefault();
    event.stopPropagation();
    event.clipboardData?.setData("text/plain", text);
    isWritten = true;
  };
  document.addEventListener("copy", fill, true);
  const isAllowed = document.execCommand("copy");
  document.removeEventListener("copy", fill, true);
  return isAllowed && isWritten;
}

/** For what comes from the container's clipboard. False if the browser forbids it. */
export async function replaceLocal(content: Content): Promise<boolean> {
  // Without a gesture, Chromium would ask the user for a permission.
  if (readPermission.value !== "granted" && navigator.userActivation?.isActive === false) return false;
  try {
    if (typeof content === "string") await navigator.clipboard.writeText(content);
    else await navigator.clipboard.write([new ClipboardItem({ "image/png": content })]);
    return true;
  } catch {
    return typeof content === "string" && writeByCommand(content);
  }
}

let noteCopy = (): void => {};

/** Calls back when the user copies something of the page's own, such as a link or the terminal's text. */
export function onLocalCopy(listener: () => void): void {
  noteCopy = listener;
  for (const name of ["copy", "cut"]) addEventListener(name, listener);
}

/** For a button that copies. False if the browser forbids it. */
export async function writeLocal(content: Content): Promise<boolean> {
  const isWritten = await replaceLocal(content);
  if (isWritten) noteCopy();
  return isWritten;
}

/** A refusal shows in `readPermission`. */
export const askForReadPermission = (): void => void navigator.clipboard.read().catch(() => {});

/** Undefined if the browser does not let the page look just now. */
export async function lookAtLocal(): Promise<{ content: Content | undefined } | undefined> {
  if (readPermission.value !== "granted" || !document.hasFocus()) return undefined;
  try {
    const [item] = await navigator.clipboard.read();
    if (item?.types.includes("text/plain")) return { content: await (await item.getType("text/plain")).text() };
    return { content: item?.types.includes("image/png") ? await item.getType("image/png") : undefined };
  } catch {
    return undefined;
  }
}
