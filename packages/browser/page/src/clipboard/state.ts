// What the two directions of the clipboard share.
import { signal } from "@preact/signals";
import { toast } from "../components/toasts.tsx";
import type { RequestError } from "../connection/request-error.ts";
import { t } from "../languages/index.ts";
import { CopyOrder } from "./copy-order.ts";
import { TakeBack } from "./take-back.ts";

export const order = new CopyOrder();
export const takeBack = new TakeBack(order);
/** Counts the page's writes to the computer's clipboard. */
export const localWrites = signal(0);
/** Counts the changes of the container's clipboard. */
export const changes = signal(0);

export const reportFailure = (error: Error): void => void toast(error.message, { kind: "error" });

export function reportUnread(error: RequestError): void {
  const comfort = error.code === "excessive" ? ` ${t("It stays in the application's own clipboard.")}` : "";
  toast(error.message + comfort, { kind: "error" });
}
