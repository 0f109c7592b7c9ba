import { EventEmitter } from "node:events";
import fc from "fast-check";
import { expect, test } from "vitest";
import { FRAME_BYTES } from "../protocol.ts";
import { MicrophoneArbiter } from "./arbiter.ts";

function setUp(decode = (packet) => new Uint8Array(FRAME_BYTES).fill(packet[0])) {
  const heard = [];
  const feed = Object.assign(new EventEmitter(), { isRecording: true, offer: (samples) => heard.push(samples()) });
  const arbiter = new MicrophoneArbiter(feed, () => decode);
  const connect = (told = []) => arbiter.admit({ send: ({ type }) => told.push(type) });
  return { heard, connect };
}

test("only the page that switched on last is heard, one that loses it is told, and connecting again takes nothing", () => {
  const actions = fc.constantFrom("on", "off", "speak", "close", "resume");
  fc.assert(
    fc.property(fc.array(fc.tuple(fc.nat(2), actions), { size: "medium" }), (steps) => {
      const { heard, connect } = setUp();
      const [told, expected, losses] = [[[], [], []], [], [0, 0, 0]];
      const pages = told.map(connect);
      let speaker;
      for (const [who, action] of steps) {
        const [isAnothers, tab] = [speaker !== undefined && speaker !== who, String(who)];
        if (action === "close") pages[who].onClose();
        // An old connection that has gone silent stays open for a while.
        if (action === "close" || action === "resume") pages[who] = connect(told[who]);
        if (action === "speak") {
          pages[who].microphoneFrame({ codec: "opus" }, Uint8Array.of(who));
          if (who === speaker) expected.push(who);
          continue;
        }
        const [isOn, isResumed] = [action === "on" || action === "resume", action === "resume" || action === "close"];
        pages[who].microphoneSwitch({ isOn, isResumed, tab });
        if (isOn && isAnothers) losses[isResumed ? who : speaker]++;
        if (!isAnothers || action === "on") speaker = isOn ? who : undefined;
      }
      expect(heard.map((samples) => samples[0])).toEqual(expected);
      expect(told.map((types) => types.filter((type) => type === "microphoneTaken").length)).toEqual(losses);
    }),
  );
});

test("any body in either codec gives exactly one frame", () => {
  const decode = (packet) => {
    if (packet[0] % 2) throw new Error("opus: corrupted stream");
    return new Uint8Array(FRAME_BYTES * (packet[0] % 3));
  };
  fc.assert(
    fc.property(
      fc.constantFrom("opus", "pcm"),
      fc.uint8Array({ maxLength: FRAME_BYTES, size: "max" }),
      (codec, body) => {
        const { heard, connect } = setUp(decode);
        const page = connect();
        page.microphoneSwitch({ isOn: true, tab: "" });
        page.microphoneFrame({ codec }, body);
        expect(heard.map(({ length }) => length)).toEqual([FRAME_BYTES]);
      },
    ),
  );
});
