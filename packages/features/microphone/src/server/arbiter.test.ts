import { EventEmitter } from "node:events";
import fc from "fast-check";
import { expect, test } from "vitest";
import { FRAME_BYTES } from "../protocol.ts";
import { MicrophoneArbiter } from "./arbiter.ts";

function setUp(count, decode = (packet) => new Uint8Array(FRAME_BYTES).fill(packet[0])) {
  const heard = [];
  const feed = Object.assign(new EventEmitter(), { isRecording: true, offer: (samples) => heard.push(samples()) });
  const arbiter = new MicrophoneArbiter(feed, () => decode);
  const pages = Array.from({ length: count }, () => {
    const told = [];
    const page = Object.assign(new EventEmitter(), { told, sendMessage: ({ type }) => told.push(type) });
    arbiter.admit(page);
    return page;
  });
  return { heard, pages };
}

test("only the page that switched on last is heard, and the one before is told", () => {
  const steps = fc.array(fc.tuple(fc.nat(2), fc.constantFrom("on", "off", "speak", "close")), { size: "medium" });
  fc.assert(
    fc.property(steps, (list) => {
      const { heard, pages } = setUp(3);
      const [expected, losses] = [[], [0, 0, 0]];
      let speaker;
      for (const [who, action] of list) {
        if (action === "speak") {
          pages[who].emit("message", { type: "microphoneFrame", codec: "opus" }, Uint8Array.of(who));
          if (who === speaker) expected.push(who);
          continue;
        }
        const isClosed = pages[who].listenerCount("close") === 0;
        if (isClosed) continue;
        if (action === "close") pages[who].emit("close");
        else pages[who].emit("message", { type: "microphoneSwitch", isOn: action === "on" });
        if (action === "on" && speaker !== undefined && speaker !== who) losses[speaker]++;
        if (action === "on") speaker = who;
        else if (who === speaker) speaker = undefined;
      }
      expect(heard.map((samples) => samples[0])).toEqual(expected);
      expect(pages.map(({ told }) => told.filter((type) => type === "microphoneTaken").length)).toEqual(losses);
    }),
  );
});

test("any body in any codec gives exactly one frame", () => {
  const decode = (packet) => {
    if (packet[0] % 2) throw new Error("opus: corrupted stream");
    return new Uint8Array(FRAME_BYTES * (packet[0] % 3));
  };
  const codec = fc.oneof(fc.constantFrom("opus", "pcm"), fc.jsonValue());
  fc.assert(
    fc.property(codec, fc.uint8Array({ maxLength: 4000, size: "max" }), (codec, body) => {
      const { heard, pages } = setUp(1, decode);
      pages[0].emit("message", { type: "microphoneSwitch", isOn: true });
      pages[0].emit("message", { type: "microphoneFrame", codec }, body);
      expect(heard.map(({ length }) => length)).toEqual([FRAME_BYTES]);
    }),
  );
});
