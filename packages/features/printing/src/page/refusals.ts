import { t, toast } from "@baseimage-gui/page";
import type { Fault } from "../protocol.ts";

/** Of a batch, one job can be refused and the next be printed at once. */
const LEAST_SHOWN_MS = 3000;

const REFUSALS: Record<Fault, () => string> = {
  format: () => t("Nothing was printed: the printer takes only PDF, JPEG, PNG and plain text."),
  size: () => t("Nothing was printed: the job is too large. Print fewer pages at once."),
  pages: () => t("Nothing was printed: the document has none of the chosen pages."),
  busy: () => t("Nothing was printed: too many jobs are waiting. Try again in a moment."),
  other: () => t("Nothing was printed. The container's log says why."),
};

const shown = new Map<Fault, { since: number; dismiss(): void }>();

export function showRefusal(fault: Fault): void {
  shown.get(fault)?.dismiss();
  shown.set(fault, { since: performance.now(), dismiss: toast(REFUSALS[fault](), { kind: "error" }) });
}

/** Beside the card of a later job, "Nothing was printed" would seem to be about that one. */
export function clearRefusals(): void {
  for (const { since, dismiss } of shown.values()) setTimeout(dismiss, since + LEAST_SHOWN_MS - performance.now());
}
