// From the computer's clipboard to the container's.
import { isOwnServer, socketAddress } from "../addresses.ts";
import { toast } from "../components/toasts.tsx";
import { channel, isConnected } from "../connection/state.ts";
import { inTurn, inTurnAfter } from "../input/order.ts";
import { t } from "../languages/index.ts";
import { type Content, fingerprint } from "./content.ts";
import { lookAtLocal, readPermission } from "./local.ts";
import { type Parcel, pack, readRemote, remoteContent, writeRemote } from "./remote.ts";
import { describeRule, isSyncing, maySend, mayTake } from "./rules.ts";
import { localWrites, order, reportFailure, takeBack } from "./state.ts";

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

function offerLocalCopy(content: Content): void {
  const run = (): Promise<void> => editRemote(content).catch(reportFailure);
  toast(t("The application has kept its own copy. If your computer's is newer, use that and paste again."), {
    action: { label: t("Use it"), run },
  });
}

/** What the computer's clipboard holds, if that is the newer copy. */
async function ifNewer(content: Content | undefined): Promise<Content | undefined> {
  const verdict = order.sawLocal(await fingerprint(content));
  void takeBack.attempt();
  if (verdict !== "doubtful" || !content || !maySend()) return verdict === "older" ? undefined : content;
  return void offerLocalCopy(content);
}

interface Sending {
  find(): Promise<Content | undefined>;
  pack(content: Content): Promise<Parcel | undefined>;
  onFailure(error: Error): unknown;
}

/** What the container has already stays as it is, with the formats that never left it. */
function sendUnlessThere({ find, pack, onFailure }: Sending): void {
  let content: Content | undefined;
  inTurn(async () => {
    content = await find();
  });
  // What cannot be read is not the same.
  inTurn(() => content && mayTake() && remoteContent.value === undefined && readRemote().catch(() => {}));
  const prepare = async (): Promise<Parcel | undefined> => {
    if (!content || (await fingerprint(content)) === (await fingerprint(remoteContent.value))) return undefined;
    // What has been copied in the container meanwhile is newer still.
    return order.isLocalNewer || !maySend() ? pack(content) : undefined;
  };
  inTurnAfter(prepare, (parcel) => writeRemote(parcel).then(() => order.sent(), onFailure));
}

/** If that fails, so does the paste, which says why. */
const letApplicationCatchUp = (): void => inTurn(() => channel.value?.ask({ type: "settle" }).catch(() => {}));

/**
 * Gives the container what is pasted, and then calls `pressKeys`, unless the application would get older content.
 * Later input waits until the application has fetched it.
 */
export function paste(pasted: Promise<Content | undefined>, pressKeys: () => void): void {
  const writesBefore = localWrites.peek();
  let mayPress = true;
  const fail = (error: Error): undefined => {
    mayPress = false;
    return void reportFailure(error);
  };
  // The keys before these may have made a copy of which the page has yet to hear.
  letApplicationCatchUp();
  sendUnlessThere({
    find: () =>
      pasted.then((content) => (isSyncing() && localWrites.peek() === writesBefore ? ifNewer(content) : undefined)),
    // Where it is forbidden, the keys still go to the application, which may have something of its own to paste.
    pack: async (content) =>
      maySend() ? pack(content).catch(fail) : void toast(`${describeRule()}`, { kind: "error" }),
    onFailure: fail,
  });
  inTurn(() => mayPress && pressKeys());
  letApplicationCatchUp();
}

/** So that Paste in the application's menus works too, where the browser lets the page look. */
export function sendOnReturn(): void {
  const mayLook = maySend() && readPermission.value === "granted" && isOwnServer(socketAddress("screen"));
  if (!mayLook || !isSyncing() || !isConnected.value || !document.hasFocus()) return;
  sendUnlessThere({
    async find() {
      const found = await lookAtLocal();
      const newer = found && (await ifNewer(found.content));
      return newer && !order.wasBesideCleared(await fingerprint(newer)) ? newer : undefined;
    },
    // One that is too large is reported if the user pastes it.
    pack: (content) => pack(content).catch(() => undefined),
    onFailure: reportFailure,
  });
}
