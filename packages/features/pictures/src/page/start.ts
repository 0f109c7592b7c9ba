import { type ChannelClient, onMessage } from "@baseimage-gui/page";
import type { Painting, Showing } from "../protocol.ts";
import { Painter } from "./painter.ts";
import { Player } from "./player.ts";

/** For one connection. */
export function start(client: ChannelClient, { playsVideo }: { playsVideo: boolean }): void {
  const painter = new Painter(client);
  const player = playsVideo ? new Player(client, () => painter.withheld) : undefined;
  onMessage<Painting>(["picturePart", "picture", "picturesEnd", "pointer", "pointerShape"], (message, body, from) => {
    if (from === client) painter.take(message, body);
  });
  onMessage<Showing>(["videoArea", "videoFrame", "videoEnd"], (message, body, from) => {
    if (from === client) player?.take(message, body);
  });
  function review(): void {
    painter.review();
    player?.review();
  }
  document.addEventListener("visibilitychange", review);
  client.addEventListener("disconnect", () => {
    document.removeEventListener("visibilitychange", review);
    player?.closeDecoder();
  });
  review();
}
