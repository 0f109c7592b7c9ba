import { onDropOnScreen } from "@baseimage-gui/file-manager/landing";
import {
  type ChannelClient,
  isConnected,
  onMessage,
  type PageFeature,
  reportLoadFailure,
  webData,
} from "@baseimage-gui/page";
import type { Offer } from "../protocol.ts";

export const drop: PageFeature = () => {
  if (!webData().fileManager) return;
  let offeredBy: ChannelClient | undefined;
  onMessage<Offer>(["dropOffer"], (_offer, _body, client) => {
    offeredBy = client;
  });
  isConnected.subscribe((connected) => {
    if (!connected) offeredBy = undefined;
  });
  onDropOnScreen(({ clientX, clientY }, arrival) => {
    const point = offeredBy?.pointAt(clientX, clientY);
    if (!point) return;
    import("./deliver.ts").then(({ deliver }) => deliver(() => offeredBy, point, arrival), reportLoadFailure);
  });
};
