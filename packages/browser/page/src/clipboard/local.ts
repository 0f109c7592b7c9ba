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
    event.clipboardData?.setData("text/plain", text);
    isWritten = true;
  };
  document.addEventListener("copy", fill, true);
  const isAllowed = document.execCommand("copy");
  document.removeEventListener("copy", fill, true);
  return isAllowed && isWritten;
}

/** False if the browser forbids it. */
export async function writeLocal(content: Content): Promise<boolean> {
  try {
    if (typeof content === "string") await navigator.clipboard.writeText(content);
    else await navigator.clipboard.write([new ClipboardItem({ "image/png": content })]);
    return true;
  } catch {
    return typeof content === "string" && writeByCommand(content);
  }
}

/** The browser asks the user first, unless it has the permission. */
export async function readLocal(): Promise<Content | undefined> {
  const [item] = await navigator.clipboard.read().catch(() => []);
  if (item?.types.includes("text/plain")) return (await item.getType("text/plain")).text();
  return item?.types.includes("image/png") ? item.getType("image/png") : undefined;
}
