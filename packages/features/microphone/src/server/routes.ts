import { pages } from "@baseimage-gui/web";
import { PIPE_PATH } from "../source.ts";
import { MicrophoneArbiter } from "./arbiter.ts";
import { createOpusDecoder } from "./decoder.ts";
import { Feed } from "./feed.ts";
import { Pipe } from "./pipe.ts";

/** The microphone has no route of its own: it travels with the screen. */
export async function routes(): Promise<void> {
  const feed = new Feed(new Pipe(PIPE_PATH));
  const arbiter = new MicrophoneArbiter(feed, createOpusDecoder);
  pages.on("page", (pacer, { link }) => {
    if (link?.access !== "view") arbiter.admit(pacer);
  });
  feed.start();
}
