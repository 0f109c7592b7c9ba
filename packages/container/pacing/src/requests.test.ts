import { hull } from "@baseimage-gui/protocol";
import { Encoding, encodingsIn, MessageType } from "@baseimage-gui/rfb/client-messages";
import fc from "fast-check";
import { expect, test } from "vitest";
import { Requests, TURN_MS } from "./requests.ts";

const SIDE = 6;
const SCREEN = { x: 0, y: 0, width: SIDE, height: SIDE };
const pixelsOf = ({ x, y, width, height }) =>
  [...Array(SIDE * SIDE).keys()].filter(
    (at) => at % SIDE >= x && at % SIDE < x + width && at / SIDE >= y && at / SIDE < y + height,
  );
const boxOf = (at) => ({ x: at % SIDE, y: Math.floor(at / SIDE), width: 1, height: 1 });

/** TigerVNC's habits, as requests.ts states them. It sends JPEG whenever it may. */
class Server {
  shown = Array(SIDE * SIDE).fill("stale");
  changed = new Set(pixelsOf(SCREEN));
  asked = new Set(pixelsOf(SCREEN));
  owesLayout = false;
  mayLose = false;

  take(message) {
    if (message[0] === MessageType.setEncodings) {
      this.mayLose = encodingsIn(message).some(
        (encoding) => encoding >= Encoding.quality && encoding < Encoding.quality + 10,
      );
      return;
    }
    const [x, y, width, height] = [2, 4, 6, 8].map((at) => message.readUInt16BE(at));
    const pixels = pixelsOf({ x, y, width, height });
    for (const pixel of pixels) this.asked.add(pixel);
    if (message[1]) return;
    for (const pixel of pixels) this.changed.add(pixel);
    this.owesLayout = true;
  }

  answer() {
    const sent = [...this.changed].filter((pixel) => this.asked.has(pixel));
    if (!this.owesLayout && sent.length === 0) return undefined;
    this.asked.clear();
    if (this.owesLayout) {
      this.owesLayout = false;
      return { size: SCREEN };
    }
    for (const pixel of sent) {
      this.changed.delete(pixel);
      this.shown[pixel] = this.mayLose ? "lossy" : "exact";
    }
    const drawn = sent.map(boxOf).reduce(hull, undefined);
    return { drawn, lossy: this.mayLose ? drawn : undefined };
  }
}

const [place, side] = [fc.nat(SIDE - 1), fc.integer({ min: 1, max: SIDE })];
const box = fc.record({ x: place, y: place, width: side, height: side });
const step = fc.tuple(fc.constantFrom("draw", "withhold", "makeExact", "answer", "answer", "fill", "drain"), box);

test("whatever went before, the page ends with the whole screen, and with the film's box exact", () => {
  fc.assert(
    fc.property(fc.array(step, { maxLength: 30 }), box, (steps, film) => {
      const [server, bandwidth] = [new Server(), { hasRoomForScreen: true, bytesPerMs: 1 }];
      const requests = new Requests(bandwidth, (message) => server.take(message));
      requests.setSize(SIDE, SIDE);
      requests.offer([Encoding.tight, Encoding.quality + 6]);
      let now = 0;
      const actions = {
        draw(where) {
          for (const pixel of pixelsOf(where)) server.changed.add(pixel);
        },
        withhold: (where) => requests.withhold([where]),
        makeExact: (where) => requests.makeExact(where),
        answer() {
          const update = server.answer();
          if (update) requests.noteUpdate(update);
        },
        fill: () => Object.assign(bandwidth, { hasRoomForScreen: false }),
        drain: () => Object.assign(bandwidth, { hasRoomForScreen: true }),
      };
      const act = ([name, where]) => {
        actions[name](where);
        now += TURN_MS;
        requests.proceed(now);
      };
      const settle = () => [["drain"], ...Array(300).fill(["answer"])].forEach(act);

      [...steps, ["withhold", film]].forEach(act);
      settle();
      // A request from before is answered once more.
      act(["draw", SCREEN]);
      settle();
      // The corner is asked for when all is withheld.
      const played = pixelsOf(film).filter((pixel) => pixel > 0);
      for (const pixel of played) server.shown[pixel] = "video";
      act(["draw", SCREEN]);
      settle();
      expect(played.filter((pixel) => server.shown[pixel] !== "video")).toEqual([]);

      requests.withhold([]);
      requests.makeExact(film);
      settle();
      expect([...server.changed]).toEqual([]);
      expect(pixelsOf(film).filter((pixel) => server.shown[pixel] !== "exact")).toEqual([]);
    }),
  );
});
