import { hull } from "@baseimage-gui/protocol";
import { Encoding, encodingsIn, MessageType } from "@baseimage-gui/rfb/client-messages";
import fc from "fast-check";
import { expect, test } from "vitest";
import { Requests } from "./requests.ts";

const SIDE = 6;
const SCREEN = { x: 0, y: 0, width: SIDE, height: SIDE };
const pixelsOf = ({ x, y, width, height }) =>
  [...Array(SIDE * SIDE).keys()].filter(
    (at) => at % SIDE >= x && at % SIDE < x + width && at / SIDE >= y && at / SIDE < y + height,
  );
const ALL = pixelsOf(SCREEN);
const boxOf = (at) => ({ x: at % SIDE, y: Math.floor(at / SIDE), width: 1, height: 1 });

/** TigerVNC's habits, as requests.ts states them. It sends JPEG whenever it may. What it sends waits in `output`. */
class Server {
  screen = ALL.map(() => 0);
  changed = new Set(ALL);
  asked = new Set(ALL);
  encodings = [];
  output = [];
  owesLayout = false;

  sync = (onAnswer) => this.output.push({ onAnswer });

  send = (message) => {
    if (message[0] === MessageType.setEncodings) this.encodings = encodingsIn(message);
    if (message[0] !== MessageType.requestUpdate) return;
    const [x, y, width, height] = [2, 4, 6, 8].map((at) => message.readUInt16BE(at));
    const pixels = pixelsOf({ x, y, width, height });
    for (const pixel of pixels) this.asked.add(pixel);
    if (message[1]) return;
    for (const pixel of pixels) this.changed.add(pixel);
    this.owesLayout = true;
  };

  answer() {
    const sent = this.owesLayout ? [] : [...this.changed].filter((pixel) => this.asked.has(pixel));
    if (!this.owesLayout && sent.length === 0) return;
    this.asked.clear();
    for (const pixel of sent) this.changed.delete(pixel);
    const boxes = sent.map(boxOf);
    const isLossy = this.encodings.some((encoding) => encoding >= Encoding.quality && encoding < Encoding.quality + 10);
    this.output.push({
      update: { boxes, size: this.owesLayout && SCREEN, lossy: isLossy ? boxes.reduce(hull, undefined) : undefined },
      pixels: sent.map((pixel) => [pixel, isLossy ? "JPEG" : this.screen[pixel]]),
      isRaw: !this.encodings.includes(Encoding.tight),
    });
    this.owesLayout = false;
  }
}

const [place, side] = [fc.nat(SIDE - 1), fc.integer({ min: 1, max: SIDE })];
const box = fc.record({ x: place, y: place, width: side, height: side });
const step = fc.tuple(fc.constantFrom("draw", "answer", "answer", "read", "read", "wait", "fill", "drain"), box);
const steps = fc.array(step, { maxLength: 25 });

/** A page behind `Requests`. `page` has what it shows, and `named` the pixels that updates have named. */
function connect() {
  const [server, link] = [new Server(), { hasRoomForScreen: true, bytesPerMs: 1 }];
  const requests = new Requests(link, server);
  requests.setSize(SIDE, SIDE);
  requests.offer([Encoding.tight, Encoding.quality + 6]);
  const own = { server, requests, page: [], named: new Set(), received: 0, now: 0 };
  const actions = {
    draw(where) {
      for (const pixel of pixelsOf(where)) {
        server.screen[pixel]++;
        server.changed.add(pixel);
      }
    },
    answer: () => server.answer(),
    read() {
      const { onAnswer, update, pixels = [], isRaw } = server.output.shift() ?? {};
      for (const [pixel, value] of pixels) {
        own.named.add(pixel);
        if (isRaw && requests.isMuted) continue;
        own.page[pixel] = value;
        own.received++;
      }
      if (update) requests.noteUpdate(update, own.now);
      onAnswer?.();
    },
    wait: () => (own.now += 500),
    fill: () => Object.assign(link, { hasRoomForScreen: false }),
    drain: () => Object.assign(link, { hasRoomForScreen: true }),
  };
  own.act = ([name, where]) => {
    actions[name](where);
    requests.proceed(++own.now);
  };
  own.settle = (isDone = () => false) => {
    own.act(["drain"]);
    for (let round = 0; round < 300 && !isDone(); round++) own.act([["answer", "read", "wait"][round % 3]]);
  };
  return own;
}

test("whatever went before, a still screen ends up exact", () => {
  fc.assert(
    fc.property(steps, (before) => {
      const { act, settle, page, server } = connect();
      before.forEach(act);
      settle();
      expect(page).toEqual(server.screen);
    }),
  );
});

test("muting names every pixel that the page may lack, and the page then gets none", () => {
  fc.assert(
    fc.property(steps, steps, steps, (before, during, after) => {
      const own = connect();
      before.forEach(own.act);
      const snapshot = [...own.server.screen];
      let wrong;
      own.named.clear();
      own.requests.mute((inexact) => {
        const isNamed = (pixel) => own.named.has(pixel) || inexact.flatMap(pixelsOf).includes(pixel);
        wrong = ALL.filter((pixel) => !isNamed(pixel) && own.page[pixel] !== snapshot[pixel]);
        own.received = 0;
      });
      during.forEach(own.act);
      own.settle(() => wrong);
      after.forEach(own.act);
      own.settle();
      expect([wrong, own.received]).toEqual([[], 0]);
    }),
    { numRuns: 300 },
  );
});

test("unmuting at any moment, with the whole screen stale, ends with the page exact", () => {
  fc.assert(
    fc.property(steps, steps, fc.boolean(), steps, (before, during, catchesUp, after) => {
      const { act, settle, page, server, requests } = connect();
      before.forEach(act);
      requests.mute(() => catchesUp && requests.catchUp(() => {}));
      during.forEach(act);
      page.fill("the encoder's");
      requests.unmute([SCREEN]);
      after.forEach(act);
      settle();
      expect(page).toEqual(server.screen);
    }),
    { numRuns: 300 },
  );
});

test("after catching up, the page is sent what is drawn from then on, and nothing else", () => {
  fc.assert(
    fc.property(steps, box, (during, drawn) => {
      const own = connect();
      let [isMuted, isCaughtUp] = [false, false];
      own.requests.mute(() => (isMuted = true));
      own.settle(() => isMuted);
      during.forEach(own.act);
      own.requests.catchUp(() => (isCaughtUp = true));
      own.settle(() => isCaughtUp);
      own.requests.unmute([]);
      own.page.length = 0;
      own.act(["draw", drawn]);
      own.settle();
      expect(Object.keys(own.page).map(Number)).toEqual(pixelsOf(drawn));
    }),
  );
});
