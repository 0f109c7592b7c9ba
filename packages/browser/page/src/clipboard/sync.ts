import { signal } from "@preact/signals";
import { isOwnServer, socketAddress } from "../addresses.ts";
import { toast } from "../components/toasts.tsx";
import { isConnected } from "../connection/state.ts";
import { inTurn } from "../input/typing.ts";
import { t } from "../languages/index.ts";
import { openPanel, showsClipboard } from "../panel/state.ts";
import { preferences } from "../preferences.ts";
import { webData } from "../web-data.ts";
import { type Content, fromTransfer, isSame } from "./content.ts";
import { readLocal, readPermission, watchReadPermission, writeLocal } from "./local.ts";
import { onRemoteCopy, readRemote, remoteContent, writeRemote } from "./remote.ts";

/** A copy is this user's own if it comes so soon after their key or click. Browsers allow a write for as long. */
const DELIBERATE_MS = 5000;

/** Counts the copies in the container. */
export const copies = signal(0);
/** The server enforces these two. The page only spares the user its refusals. */
export const maySend = (): boolean => webData().clipboardIn !== false;
export const mayTake = (): boolean => webData().clipboardOut !== false;
export const isSyncAllowed = (): boolean => webData().hostClipboardSync !== false && (maySend() || mayTake());
const isSyncing = (): boolean => isSyncAllowed() && preferences.clipboardSync.value && !preferences.viewOnly.value;

let lastInputAt = Number.NEGATIVE_INFINITY;
let lastLocal: Content | undefined;
/** The user's latest copy is in the container only, so what this computer's clipboard holds is older. */
let isLocalStale = false;

export const reportFailure = (error: Error): void => void toast(error.message, { kind: "error" });

function offerCopy(content: Content): void {
  const canCopyOnClick = typeof content === "string" || isSecureContext;
  const showBox = (): void => {
    showsClipboard.value = true;
    openPanel({ takeFocus: true });
  };
  const copy = async (): Promise<unknown> => (await writeLocal(content)) || showBox();
  if (canCopyOnClick)
    toast(t("This browser needs a click to take what you copied."), { action: { label: t("Copy"), run: copy } });
  else if (webData().panel !== false) {
    toast(t("Without HTTPS, an image must be copied by hand."), { action: { label: t("Show it"), run: showBox } });
  }
}

async function takeCopy(): Promise<void> {
  copies.value++;
  if (!isSyncing() || !document.hasFocus() || performance.now() - lastInputAt > DELIBERATE_MS) return;
  const copy = copies.value;
  isLocalStale = true;
  const content = mayTake() && (await readRemote());
  if (!content || copy !== copies.value) return;
  if (!(await writeLocal(content))) return offerCopy(content);
  isLocalStale = false;
  lastLocal = content;
}

/** What the application copied itself stays as it is, with the formats that never left the container. */
async function send(content: Content | undefined): Promise<void> {
  if (!content || isLocalStale || !maySend()) return;
  lastLocal = content;
  if (!(await isSame(remoteContent.value, content))) await writeRemote(content);
}

/** For a paste event. It resolves with false if the application must not paste, since it would get older content. */
export function pasteFrom(data: DataTransfer | null): Promise<boolean> {
  return send(isSyncing() ? fromTransfer(data) : undefined).then(
    () => true,
    (error) => {
      reportFailure(error);
      return false;
    },
  );
}

/** So that Paste in the application's menus works too, where the browser lets the page look. */
function sendOnReturn(): void {
  const mayLook = maySend() && readPermission.value === "granted" && isOwnServer(socketAddress("screen"));
  if (!mayLook || !isSyncing() || !isConnected.value || !document.hasFocus()) return;
  inTurn(async () => {
    const content = await readLocal();
    if (content && !(await isSame(lastLocal, content))) await send(content);
  });
}

export function startClipboard(): void {
  onRemoteCopy(() => takeCopy().catch(reportFailure));
  const noteInput = ({ target }: Event): void => {
    if (!(target as Element).closest?.(".dock, dialog, .toasts")) lastInputAt = performance.now();
  };
  for (const name of ["keydown", "input", "pointerdown", "pointerup"]) addEventListener(name, noteInput, true);
  addEventListener("blur", () => {
    isLocalStale = false;
    lastInputAt = Number.NEGATIVE_INFINITY;
  });
  addEventListener("focus", sendOnReturn);
  isConnected.subscribe(sendOnReturn);
  readPermission.subscribe(sendOnReturn);
  void watchReadPermission();
}
