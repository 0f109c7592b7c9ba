// Makes one clipboard of the computer's and the container's.
import { client, isConnected } from "../connection/state.ts";
import { watchAuthorship } from "./authorship.ts";
import { followRemote } from "./copy-out.ts";
import { onLocalCopy, readPermission, watchReadPermission } from "./local.ts";
import { sendOnReturn } from "./paste-in.ts";
import { onRemoteChange } from "./remote.ts";
import { order, takeBack } from "./state.ts";

export function startClipboard(): void {
  onRemoteChange((change) => void followRemote(change));
  onLocalCopy(() => order.copiedLocally());
  client.subscribe(() => order.lostRemote());
  watchAuthorship();
  for (const name of ["keydown", "pointerup"]) addEventListener(name, takeBack.attempt, true);
  if (!document.hasFocus()) order.leave();
  addEventListener("blur", () => order.leave());
  addEventListener("focus", () => {
    order.comeBack();
    sendOnReturn();
    void takeBack.attempt();
  });
  isConnected.subscribe(sendOnReturn);
  readPermission.subscribe(sendOnReturn);
  void watchReadPermission();
}
