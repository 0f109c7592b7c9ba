// Tells the user about input that does not reach the application.
import { Hourglass } from "lucide-preact";
import type { JSX } from "preact";
import { toast } from "../components/toasts.tsx";
import { application, client, isConnected } from "../connection/state.ts";
import { t } from "../languages/index.ts";
import { addTo, badges } from "../slots.ts";

let mayHaveLostKeys = false;

/** For what is typed between two connections. */
export function noteLostKeys(): void {
  mayHaveLostKeys = true;
}

function Overdue(): JSX.Element | null {
  if (!client.value?.receipts.isOverdue.value) return null;
  return (
    <div class="badge alarm" role="alert">
      <Hourglass size={16} />
      <span>{t("Your input is not arriving.")}</span>
    </div>
  );
}

export function watchDelivery(): void {
  addTo(badges, Overdue);
  client.subscribe((rfb) =>
    rfb?.on("disconnect", () => {
      // The last keys are those that have closed the application.
      mayHaveLostKeys ||= rfb.receipts.hasUnconfirmedKeys && application.peek() !== "stopped";
    }),
  );
  isConnected.subscribe((connected) => {
    if (!connected || !mayHaveLostKeys) return;
    mayHaveLostKeys = false;
    toast(t("The connection was broken. Check that what you typed last has arrived."), { kind: "error" });
  });
}
