import { isOwnServer, onMessage, type PageFeature, reportLoadFailure, socketAddress } from "@baseimage-gui/page";
import type { News } from "../protocol.ts";
import type { takeNews } from "./session.ts";

/** The server speaks first, and only to a page that may use the microphone. */
export const microphone: PageFeature = () => {
  // A link can name another server, which must not profit from the permission that this site has.
  if (!isOwnServer(socketAddress("screen"))) return;
  let loading: Promise<typeof takeNews | undefined> | undefined;
  onMessage<News>(["microphoneState", "microphoneTaken"], async (news, _, client) => {
    loading ??= import("./controls.tsx").then(({ start }) => start()).catch(() => void reportLoadFailure());
    (await loading)?.(news, client);
  });
};
