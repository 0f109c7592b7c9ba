// From the container's clipboard to the computer's.
import type { ClipboardChange } from "@baseimage-gui/protocol";
import { toast } from "../components/toasts.tsx";
import { inTurn } from "../input/order.ts";
import { t } from "../languages/index.ts";
import { openPanel, showsClipboard } from "../panel/state.ts";
import { webData } from "../web-data.ts";
import { claimCopy } from "./authorship.ts";
import { type Content, fingerprint } from "./content.ts";
import { lookAtLocal } from "./local.ts";
import { readRemote } from "./remote.ts";
import { isSyncing, mayTake } from "./rules.ts";
import { changes, order, reportUnread, take, takeBack } from "./state.ts";

function offerCopy(content: Content): void {
  const canCopyOnClick = typeof content === "string" || isSecureContext;
  const showBox = (): void => {
    showsClipboard.value = true;
    openPanel({ takeFocus: true });
  };
  const copy = async (): Promise<unknown> => (await take(content)) || showBox();
  if (canCopyOnClick)
    toast(t("This browser needs a click to take what you copied."), { action: { label: t("Copy"), run: copy } });
  else if (webData().panel !== false) {
    toast(t("Without HTTPS, an image must be copied by hand."), { action: { label: t("Show it"), run: showBox } });
  }
}

/** Where the browser lets the page look, a later change of the computer's clipboard can be told from an earlier one. */
function noteLocal(): void {
  inTurn(async () => {
    const found = isSyncing() && (await lookAtLocal());
    if (found) order.sawOlder(await fingerprint(found.content));
  });
}

/** What cannot cross empties the computer's clipboard, so that its older content is never taken for a newer copy. */
async function takeOwnCopy(content: Content | undefined, hasStayed: boolean): Promise<void> {
  // A user who has been in another window may have made a newer copy there.
  if (hasStayed && content && (await take(content))) return;
  if (hasStayed) await take("");
  if (content) offerCopy(content);
}

export async function followRemote(change: ClipboardChange): Promise<void> {
  const number = ++changes.value;
  if (change === "abandoned") return order.lostRemote();
  let content: Content | undefined = "";
  if (change !== "cleared") {
    const hasStayed = change === "copied" ? claimCopy() : undefined;
    const takes = hasStayed !== undefined && isSyncing() && mayTake();
    order.copiedRemotely(hasStayed !== undefined, hasStayed?.() === false);
    if (!takes) noteLocal();
    // Some programs clear the clipboard by copying nothing.
    if (!takes && !order.hasTaken) return;
    content = await readRemote().catch((error) => void (takes && reportUnread(error)));
    if (number !== changes.value) return;
    if (content !== "") {
      order.sawRemote(content ? await fingerprint(content) : "other");
      return takes ? takeOwnCopy(content, hasStayed()) : undefined;
    }
  }
  order.sawRemote("");
  await takeBack.attempt();
}

/** For when the user leaves the clipboard box after an edit. Until then the computer's clipboard stays, since they may want to paste it there. */
export async function finishEdit(content: Content): Promise<void> {
  if (content === "" || !isSyncing()) return;
  if (!mayTake() || !(await take(content))) noteLocal();
}
