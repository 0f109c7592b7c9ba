import { flag, onMessage, type PageFeature, parameter } from "@baseimage-gui/page";
import type { Offer } from "../protocol.ts";

export const video: PageFeature = () => {
  if (parameter("video", flag) === false) return;
  onMessage<Offer>(["videoOffer"], (_offer, _body, client) =>
    // Without the player, everything goes on over VNC.
    import("./player.ts").then(
      ({ startPlayer }) => startPlayer(client),
      () => {},
    ),
  );
};
