import { flag, onMessage, type PageFeature, parameter } from "@baseimage-gui/page";
import type { Offer, PicturesWish } from "../protocol.ts";

export const pictures: PageFeature = () => {
  if (parameter("encoder", flag) === false) return;
  onMessage<Offer>(["picturesOffer"], (_offer, _body, client) =>
    import("./start.ts").then(
      ({ start }) => start(client, { playsVideo: parameter("video", flag) !== false }),
      (error) => {
        console.warn("The painter could not be loaded. The picture goes on over VNC.", error);
        client.sendMessage<PicturesWish>({ type: "picturesWish", wish: "failed" });
      },
    ),
  );
};
