import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { claimAudioSession } from "./audio-session.ts";

test("in any order, sound is not muted by the silent switch, and never keeps the microphone from recording", () => {
  const audioSession = { type: "auto" };
  vi.stubGlobal("navigator", { audioSession });
  fc.assert(
    fc.property(fc.array(fc.constantFrom("playback", "play-and-record")), (switches) => {
      const on = new Map();
      for (const use of switches) {
        on.get(use)?.abort();
        if (!on.delete(use)) claimAudioSession(use, on.set(use, new AbortController()).get(use).signal);
        expect(audioSession.type).toBe(["play-and-record", "playback"].find((each) => on.has(each)) ?? "auto");
      }
      for (const claim of on.values()) claim.abort();
    }),
  );
});
