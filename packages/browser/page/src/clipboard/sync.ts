// Makes one clipboard of the computer's and the container's.
import type { ClipboardChange } from "@baseimage-gui/protocol";
import { signal } from "@preact/signals";
import { isOwnServer, socketAddress } from "../addresses.ts";
import { toast } from "../components/toasts.tsx";
import type { RequestError } from "../connection/request-error.ts";
import { channel, client, isConnected } from "../connection/state.ts";
import { inTurn, inTurnAfter } from "../input/order.ts";
import { sink } from "../input/sink.ts";
import { t } from "../languages/index.ts";
import { openPanel, showsClipboard } from "../panel/state.ts";
import { viewport } from "../screen/elements.ts";
import { webData } from "../web-data.ts";
import { type Content, fingerprint } from "./content.ts";
import { lookAtLocal, onLocalCopy, readPermission, replaceLocal, watchReadPermission } from "./local.ts";
import { CopyOrder } from "./order.ts";
import { onRemoteChange, type Parcel, pack, readRemote, remoteContent, writeRemote } from "./remote.ts";
import { describeRule, isSyncing, maySend, mayTake } from "./rules.ts";
import { TakeBack } from "./take-back.ts";

/** A copy is this user's own if it comes so soon after their key or click. Browsers allow a write for as long. */
const DELIBERATE_MS = 5000;

const order = new CopyOrder();
const takeBack = new TakeBack(order);
/** Counts the page's writes to the computer's clipboard. */
let writes = 0;
let lastInputAt = Number.NEGATIVE_INFINITY;

/** Counts the changes of the container's clipboard. */
export const changes = signal(0);

export const reportFailure = (error: Error): void => void toast(error.message, { kind: "error" });

export function reportUnread(error: RequestError): void {
  const comfort = error.code === "excessive" ? ` ${t("It stays in the application's own clipboard.")}` : "";
  toast(error.message + comfort, { kind: "error" });
}

async function take(content: Content): Promise<boolean> {
  const isTaken = await replaceLocal(content);
  if (!isTaken) return false;
  order.took(await fingerprint(content));
  writes++;
  return true;
}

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
async function takeOwnCopy(content: Content | undefined): Promise<void> {
  if (content && (await take(content))) return;
  await take("");
  if (content) offerCopy(content);
}

async function followRemote(change: ClipboardChange): Promise<void> {
  const number = ++changes.value;
  if (change === "abandoned") return order.lostRemote();
  let content: Content | undefined = "";
  if (change === "copied") {
    const isOwn = document.hasFocus() && performance.now() - lastInputAt <= DELIBERATE_MS;
    const takes = isOwn && isSyncing() && mayTake();
    order.copiedRemotely(isOwn);
    if (!takes) noteLocal();
    // Some programs clear the clipboard by copying nothing.
    if (!takes && !order.hasTaken) return;
    content = await readRemote().catch((error) => void (takes && reportUnread(error)));
    if (number !== changes.value) return;
    if (content !== "") {
      order.sawRemote(content ? await fingerprint(content) : "other");
      return takes ? takeOwnCopy(content) : undefined;
    }
  }
  order.sawRemote("");
  await takeBack.attempt();
}

/** What is to be sent, if the computer's copy is the newer. The application's own stays, with all its formats. */
async function findNewer(content: Content | undefined): Promise<Content | undefined> {
  const print = await fingerprint(content);
  const isNewer = order.sawLocal(print);
  void takeBack.attempt();
  return isNewer && print !== (await fingerprint(remoteContent.value)) ? content : undefined;
}

const send = (parcel: Parcel): Promise<void> => writeRemote(parcel).then(() => order.sent());

/** If that fails, so does the paste, which says why. */
const letApplicationCatchUp = (): void => inTurn(() => channel.value?.ask({ type: "settle" }).catch(() => {}));

/**
 * Gives the container what is pasted, and then calls `pressKeys`, unless the application would get older content.
 * Later input waits until the application has fetched it.
 */
export function paste(pasted: Promise<Content | undefined>, pressKeys: () => void): void {
  const writesBefore = writes;
  let mayPress = true;
  const fail = (error: Error): undefined => {
    mayPress = false;
    return void reportFailure(error);
  };
  const prepare = async (): Promise<Parcel | undefined> => {
    const content = await pasted;
    const newer = isSyncing() && writes === writesBefore && (await findNewer(content));
    if (newer && maySend()) return pack(newer).catch(fail);
    // The keys still go to the application, which may have something of its own to paste.
    return void (newer && toast(describeRule() as string, { kind: "error" }));
  };
  // The keys before these may have made a copy of which the page has yet to hear.
  letApplicationCatchUp();
  inTurnAfter(prepare, (parcel) => send(parcel).catch(fail));
  inTurn(() => mayPress && pressKeys());
  letApplicationCatchUp();
}

/** So that Paste in the application's menus works too, where the browser lets the page look. */
function sendOnReturn(): void {
  const mayLook = maySend() && readPermission.value === "granted" && isOwnServer(socketAddress("screen"));
  if (!mayLook || !isSyncing() || !isConnected.value || !document.hasFocus()) return;
  const prepare = async (): Promise<Parcel | undefined> => {
    const found = await lookAtLocal();
    const newer = found && (await findNewer(found.content));
    // One that is too large is reported if the user pastes it.
    return newer ? pack(newer).catch(() => undefined) : undefined;
  };
  inTurnAfter(prepare, (parcel) => send(parcel).catch(reportFailure));
}

/** For each change that the user makes in the clipboard box. */
export async function editRemote(content: Content): Promise<void> {
  if (content === "") {
    order.sawRemote("");
    void takeBack.attempt();
  } else {
    order.copiedRemotely(true);
    order.sawRemote(await fingerprint(content));
  }
  await writeRemote(await pack(content));
}

/** For when they have done so. Until then the computer's clipboard stays, since they may want to paste it there. */
export async function finishEdit(content: Content): Promise<void> {
  if (content === "" || !isSyncing()) return;
  if (!mayTake() || !(await take(content))) noteLocal();
}

export function startClipboard(): void {
  onRemoteChange((change) => void followRemote(change));
  onLocalCopy(() => order.copiedLocally());
  client.subscribe(() => order.lostRemote());
  const noteInput = ({ target }: Event): void => {
    if (target === sink || viewport.contains(target as Node)) lastInputAt = performance.now();
  };
  for (const name of ["keydown", "input", "pointerdown", "pointerup"]) addEventListener(name, noteInput, true);
  for (const name of ["keydown", "pointerup"]) addEventListener(name, takeBack.attempt, true);
  if (!document.hasFocus()) order.leave();
  addEventListener("blur", () => {
    order.leave();
    lastInputAt = Number.NEGATIVE_INFINITY;
  });
  addEventListener("focus", () => {
    order.comeBack();
    sendOnReturn();
    void takeBack.attempt();
  });
  isConnected.subscribe(sendOnReturn);
  readPermission.subscribe(sendOnReturn);
  void watchReadPermission();
}
