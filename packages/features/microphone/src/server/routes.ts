import { pages } from "@baseimage-gui/web";
import { PIPE_PATH } from "../source.ts";
import { createOpusDecoder } from "./decoder.ts";
import { Feed } from "./feed.ts";
import { Floor } from "./floor.ts";
import { Pipe } from "./pipe.ts";

/** The microphone has no route of its own: it travels with the screen. */
export async function routes(): Promise<void> {
  const feed = new Feed(new Pipe(PIPE_PATH));
  const floor = new Floor(feed, createOpusDecoder);
  pages.on("page", (pacer, { link }) => {
    if (link?.access !== "view") floor.admit(pacer);
  });
  feed.start();
}
