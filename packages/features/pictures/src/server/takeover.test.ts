import fc from "fast-check";
import { expect, test } from "vitest";
import { Takeover } from "./takeover.ts";

const SCREEN = { x: 0, y: 0, width: 800, height: 600 };
const STALE = { x: 1, y: 2, width: 3, height: 4 };

/** A takeover between stand-ins for the pacer and the encoder, which answer only when they are told to. */
function connect() {
  const [seen, orders, reports] = [[], [], []];
  const state = { isMuted: false, hasRoom: true, isReady: false, pacerOwes: undefined, bulkOwes: undefined };
  const bandwidth = { screenBytesUnderWay: 0, bytesPerMs: 100, lateness: () => 0 };
  Object.defineProperty(bandwidth, "hasRoomForScreen", { get: () => state.hasRoom });
  const pacer = {
    ...{ bandwidth, screen: SCREEN, quality: 6 },
    mute: (onMuted) => (state.pacerOwes = () => Object.assign(state, { isMuted: true }) && onMuted([])),
    catchUp: (onCaughtUp) => (state.pacerOwes = () => seen.push("caught up") && onCaughtUp()),
    unmute(stale) {
      Object.assign(state, { isMuted: false, pacerOwes: undefined });
      seen.push(stale[0] === SCREEN ? "all again" : "only the stale");
    },
  };
  const page = {
    pacer,
    send: ({ type }) => seen.push(state.isMuted || type !== "picture" ? type : "a picture beside VNC's"),
    sendBulk: () => new Promise((resolve) => (state.bulkOwes = resolve)),
  };
  const takeover = new Takeover(
    1,
    page,
    (order) => orders.push(order),
    () => {},
  );
  function draw(length) {
    if (!state.isReady) return;
    state.isReady = false;
    seen.push("made");
    reports.push({ type: "picture", data: { length }, jpegLengths: [] });
  }
  const actions = {
    encoderReads() {
      const { type, link } = orders.shift() ?? {};
      if (type === "join") reports.push({ type: "joined" });
      if (type === "leave") reports.push({ type: "left", stale: [STALE] });
      if (type === "ready" || type === "leave") state.isReady = link !== undefined;
    },
    // The encoder's run hands on nothing for a takeover that is over.
    serverReads: () => reports.length > 0 && takeover.phase !== "over" && takeover.take(reports.shift()),
    pacerAnswers() {
      const { pacerOwes } = state;
      state.pacerOwes = undefined;
      pacerOwes?.();
    },
    bulkArrives: () => state.bulkOwes?.(),
    draw: () => draw(100),
    drawMuch: () => draw(1e7),
    fill: () => (state.hasRoom = false),
    drain: () => Object.assign(state, { hasRoom: true }) && takeover.proceed(),
    hide: () => takeover.setPaused(true),
    show: () => takeover.setPaused(false),
    leave: () => takeover.leave(),
    abort: () => takeover.abort(),
  };
  return { seen, act: async (name) => actions[name]() };
}

const PROGRESS = ["encoderReads", "serverReads", "pacerAnswers", "bulkArrives"];
const action = fc.oneof(
  { weight: 30, arbitrary: fc.constantFrom(...PROGRESS, "draw", "drawMuch") },
  { weight: 6, arbitrary: fc.constantFrom("fill", "drain", "hide", "show", "leave") },
  { weight: 1, arbitrary: fc.constant("abort") },
);

test("in any order of events, a page is handed back once, and only after its last picture", async () => {
  const endings = new Set();
  const property = fc.asyncProperty(fc.array(action, { maxLength: 80, size: "max" }), async (actions) => {
    const { seen, act } = connect();
    const ending = Array(8).fill([...PROGRESS, "leave"]);
    for (const name of [...actions, ...ending.flat()]) await act(name);
    const count = (event) => seen.filter((each) => each === event).length;
    const sent = seen.filter((event) => event !== "made");
    expect([count("picturesEnd"), sent.at(-2), count("a picture beside VNC's")]).toEqual([1, "picturesEnd", 0]);
    endings.add(sent.at(-1));
    // Otherwise the encoder's mirror would be ahead of the page.
    if (sent.at(-1) === "only the stale") expect([count("picture"), count("caught up")]).toEqual([count("made"), 1]);
  });
  await fc.assert(property);
  expect(endings).toEqual(new Set(["all again", "only the stale"]));
});
