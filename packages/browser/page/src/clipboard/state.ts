// What the two directions of the clipboard share.
import { signal } from "@preact/signals";
import { toast } from "../components/toasts.tsx";
import type { RequestError } from "../connection/request-error.ts";
import { t } from "../languages/index.ts";
import { type Content, fingerprint } from "./content.ts";
import { CopyOrder, type Fingerprint } from "./copy-order.ts";
import { replaceLocal } from "./local.ts";
import { TakeBack } from "./take-back.ts";

export const order = new CopyOrder();
export const takeBack = new TakeBack(order, () => take(""));
/** Counts the page's writes to the computer's clipboard. */
export const localWrites = signal(0);
/** Counts the changes of the container's clipboard. */
export const changes = signal(0);

/** This application's other tabs in this browser have the same two clipboards. */
const otherTabs = new BroadcastChannel(`clipboard ${new URL(".", location.href).pathname}`);
otherTabs.onmessage = ({ data }) => noteTaken(String(data));

function noteTaken(content: Fingerprint): void {
  order.took(content);
  localWrites.value++;
  void takeBack.attempt();
}

/** Puts what the container's clipboard holds into the computer's. False if the browser forbids it. */
export async function take(content: Content): Promise<boolean> {
  if (!(await replaceLocal(content))) return false;
  const print = await fingerprint(content);
  noteTaken(print);
  otherTabs.postMessage(print);
  return true;
}

export const reportFailure = (error: Error): void => void toast(error.message, { kind: "error" });

export function reportUnread(error: RequestError): void {
  const comfort = error.code === "excessive" ? ` ${t("It stays in the application's own clipboard.")}` : "";
  toast(error.message + comfort, { kind: "error" });
}
