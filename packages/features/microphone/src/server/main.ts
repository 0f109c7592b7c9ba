import type { Channel } from "@baseimage-gui/web";
import { boolean, maxLength, picklist, pipe, string } from "valibot";
import { FRAME_BYTES, type News, type Speech } from "../protocol.ts";
import { PIPE_PATH } from "../source.ts";
import { MicrophoneArbiter } from "./arbiter.ts";
import { createOpusDecoder } from "./decoder.ts";
import { Feed } from "./feed.ts";
import { Pipe } from "./pipe.ts";

export function start(): MicrophoneArbiter {
  const feed = new Feed(new Pipe(PIPE_PATH));
  feed.start();
  return new MicrophoneArbiter(feed, createOpusDecoder);
}

export const channel: Channel<Speech, News, MicrophoneArbiter> = {
  receives: {
    microphoneSwitch: {
      needs: "control",
      fields: { isOn: boolean(), isResumed: boolean(), tab: pipe(string(), maxLength(64)) },
    },
    microphoneFrame: { needs: "control", fields: { codec: picklist(["opus", "pcm"]) }, bodyLimit: FRAME_BYTES },
  },
  sends: { microphoneState: { needs: "control", isState: true }, microphoneTaken: { needs: "control" } },
  open: (page, arbiter) => arbiter.admit(page),
};
