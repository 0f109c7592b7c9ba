import { t } from "@baseimage-gui/page";
import { quoted } from "./format.ts";
import { choose } from "./questions.tsx";
import type { Cause, Failure } from "./reasons.ts";
import { isOpen } from "./state.ts";

/** What Replace would do in each case, or undefined if the name is not what is in the way. */
function questionFor(path: string, { reason, details }: Failure): string | undefined {
  const values = { name: quoted(path), target: quoted(details.target ?? "") };
  const questions: Partial<Record<Cause, string>> = {
    exists: t("{name} exists already.", values),
    linkExists: t("{name} is a link to {target}. That file will be replaced, and the link stays.", values),
    deadLinkExists: t("{name} is a link that leads nowhere. The file will take the link's place.", values),
    hardLinkExists: t("{name} exists already. It has other names (hard links), which keep the old content.", values),
  };
  return questions[reason];
}

/** One upload's questions about names that are taken, and the answers that hold for all. */
export class ReplaceQuestions {
  private readonly isForMany: boolean;
  private readonly signal: AbortSignal;
  private skipsAll = false;
  /** "Replace all" holds only for the case that its question has explained. */
  private readonly replacesAll = new Set<Cause>();

  constructor(isForMany: boolean, signal: AbortSignal) {
    this.isForMany = isForMany;
    this.signal = signal;
  }

  /** Throws the failure again if no answer could help. */
  async ask(path: string, failure: Failure): Promise<"replace" | "skip" | "cancel"> {
    const text = questionFor(path, failure);
    if (!text) throw failure;
    if (this.skipsAll) return "skip";
    if (this.replacesAll.has(failure.reason)) return "replace";
    const [skip, skipAll, replaceAll, replace] = [t("Skip"), t("Skip all"), t("Replace all"), t("Replace")];
    const labels = this.isForMany ? [skip, skipAll, replaceAll, replace] : [skip, replace];
    // The question comes whenever the upload gets to the file, and the user may have turned to something else.
    const isCard = !isOpen.value || document.activeElement instanceof HTMLInputElement;
    const answer = await choose({
      title: t("Replace the file?"),
      text,
      labels,
      risky: replace,
      isCard,
      signal: this.signal,
    });
    if (answer === undefined) return "cancel";
    if (answer === skipAll) this.skipsAll = true;
    if (answer === replaceAll) this.replacesAll.add(failure.reason);
    return answer === replace || answer === replaceAll ? "replace" : "skip";
  }
}
