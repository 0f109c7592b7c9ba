import { addCard, type ChannelClient } from "@baseimage-gui/page";
import type { ToPage } from "../protocol.ts";
import { Cards } from "./cards.tsx";
import { takeList, takePiece, takeSettled } from "./inbox.ts";
import { clearRefusals, showRefusal } from "./refusals.ts";

addCard(Cards);

export function receive(message: ToPage, body: Uint8Array, client: ChannelClient): void {
  if (message.type === "printPiece") takePiece(body, client);
  else if (message.type === "printSettled") takeSettled(message);
  else if (message.type === "printRefused") showRefusal(message.fault);
  else if (takeList(message.jobs, client).length > 0) clearRefusals();
}
