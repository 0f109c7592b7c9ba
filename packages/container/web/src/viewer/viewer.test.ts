// A viewer with stand-ins for its relay, the X server and the features.

import { CHANNEL_MESSAGE_TYPE, PART_BYTES, packMessage, unpackMessage } from "@baseimage-gui/protocol";
import { FENCE_REQUEST, keyEvent } from "@baseimage-gui/rfb/client-messages";
import { DesktopError } from "@baseimage-gui/session/errors";
import fc from "fast-check";
import { number } from "valibot";
import { beforeEach, expect, onTestFinished, test, vi } from "vitest";
import { warnSparingly } from "../logs/index.ts";
import { MOST_WAITING } from "./dispatcher.ts";
import { STEP_LIMIT_MS } from "./input-queue.ts";
import { MOST_PARTS_UNDER_WAY, UNSENT_LIMIT } from "./outbox.ts";
import { Viewer } from "./viewer.ts";

vi.mock("../logs/index.ts");
beforeEach(() => vi.clearAllMocks());

const ROLES = ["view", "control", "owner"];
const FENCE_ANSWER = Buffer.from("f8000000" + "00000001" + "00", "hex");
const settle = () => new Promise(setImmediate);

function connect(role, { receives = {}, sends = {}, handlers = {}, open }, x = {}) {
  const end = new AbortController();
  const own = { got: [], unread: [], toServer: [], held: new Map(), isReading: true };
  const relay = {
    ended: end.signal,
    toServer: (bytes) => own.toServer.push(bytes) && x.onVnc?.(bytes),
    toViewer(bytes, onSent) {
      const [message, body] = unpackMessage(bytes.subarray(0, -FENCE_REQUEST.length));
      own.got.push({ ...message, ...(body.length > 0 && { body }) });
      own.unread.push(bytes);
      if (own.isReading) onSent();
    },
    close: vi.fn(() => end.abort()),
  };
  const desktop = { requireSwitch: async () => {}, session: { connection: { sync: x.sync ?? (async () => {}) } } };
  const visitor = { address: "192.0.2.1", link: role === "owner" ? undefined : { access: role } };
  const viewer = new Viewer(relay, { visitor, hold: (kind, bytes) => own.held.set(kind, bytes) }, desktop);
  const keepPage = (page) => Object.assign(own, { page }) && handlers;
  viewer.openChannels([{ name: "sample", receives, sends, open: open ?? keepPage }]);
  viewer.fromViewer(Buffer.of(1));
  viewer.fromServer(Buffer.alloc(24), () => {});
  return Object.assign(own, {
    ...{ viewer, relay },
    send: (message, body) => viewer.fromViewer(Buffer.from(packMessage(message, body))),
    async confirm(count = own.unread.length) {
      for (const _ of own.unread.splice(0, count)) viewer.fromViewer(FENCE_ANSWER);
      await settle();
    },
  });
}

test("in both directions, a message passes only if it is declared, and the role is enough", () => {
  const needs = fc.constantFrom(...ROLES, undefined, "all");
  fc.assert(
    fc.property(fc.constantFrom(...ROLES), needs, needs, (role, toSend, toGet) => {
      const handle = vi.fn();
      const channel = { receives: { in: { needs: toSend, fields: {} } }, sends: { out: { needs: toGet } } };
      const { send, page, got } = connect(role, { ...channel, handlers: { in: handle, other: handle } });
      const allows = (needed) => ROLES.slice(0, ROLES.indexOf(role) + 1).includes(needed);
      expect(page !== undefined).toBe(allows(toSend) || allows(toGet));
      page?.send({ type: "out" });
      for (const type of ["in", "other", "constructor"]) send({ type, requestId: 1 });
      expect(handle.mock.calls.length).toBe(Number(allows(toSend)));
      expect(got.map(({ type, error }) => error ?? type)).toEqual([
        ...(allows(toGet) ? ["out"] : []),
        ...[allows(toSend) ? "reply" : "denied", "unknown", "unknown"],
      ]);
      if (page) expect(() => page.send({ type: "other" })).toThrow("not declared");
    }),
  );
});

test("a handler gets its fields and a body within the limit, and nothing else", () => {
  const lengths = fc.array(fc.constantFrom(0, 1, PART_BYTES), { minLength: 1, maxLength: 5 });
  fc.assert(
    fc.property(fc.array(fc.tuple(fc.oneof(fc.nat(), fc.string()), lengths)), (messages) => {
      const [handled, rule] = [[], { needs: "view", fields: { size: number() }, bodyLimit: 2 * PART_BYTES + 1 }];
      const handlers = { in: (message, body) => void handled.push([message, body.length]) };
      const { send, held } = connect("view", { receives: { in: rule }, handlers });
      const expected = [];
      for (const [size, [last, ...parts]] of messages) {
        for (const length of parts) send({ type: "in", isPart: true }, Buffer.alloc(length));
        send({ type: "in", size, more: 1 }, Buffer.alloc(last));
        if (typeof size === "number" && parts.length * PART_BYTES + last <= rule.bodyLimit)
          expected.push([{ type: "in", size }, parts.reduce((sum, length) => sum + length, last)]);
      }
      expect([handled, held.get("bodies") ?? 0]).toEqual([expected, 0]);
    }),
  );
});

test("a feature's exception is logged with its name, and the screen stays", async () => {
  const fail = () => {
    throw new Error("Oops.");
  };
  const explained = () => Promise.reject(new DesktopError("gone", "A.", "B."));
  const handlers = { now: fail, later: async () => fail(), explained };
  const receives = Object.fromEntries(Object.keys(handlers).map((type) => [type, { needs: "view", fields: {} }]));
  const page = connect("view", { receives, handlers: { ...handlers, onDelivery: fail, onClose: fail } });
  for (const [requestId, type] of Object.keys(handlers).entries()) page.send({ type, requestId });
  await page.confirm(1);
  expect(page.got.map(({ error }) => error)).toEqual(["failed", "failed", "gone"]);
  const unopened = connect("view", { receives, open: fail });
  await settle();
  for (const { relay } of [page, unopened]) expect(relay.close).not.toHaveBeenCalled();
  page.relay.close();
  await settle();
  expect(warnSparingly.mock.calls).toEqual(Array(5).fill(["sample", expect.stringMatching(/'sample' failed.*Oops/)]));
});

test("a page is dropped for what is no message, for too many that wait, and for answers that it does not read", () => {
  const receives = { slow: { needs: "view", fields: {} } };
  const [garbled, eager, deaf, stuck] = ROLES.concat("view").map((role) =>
    connect(role, { receives, handlers: { slow: () => new Promise(() => {}) } }),
  );
  garbled.viewer.fromViewer(Buffer.of(CHANNEL_MESSAGE_TYPE, 0, 0, 1, 0, 0, 0, 0, 123));
  for (let count = 0; count <= MOST_WAITING; count++) eager.send({ type: "slow" });
  deaf.isReading = false;
  // In the middle of a picture, nothing can be sent.
  stuck.viewer.fromServer(Buffer.of(0), () => {});
  for (const page of [deaf, stuck]) {
    for (let requestId = 0; requestId < 10_000; requestId++) page.send({ type: "other", requestId });
    expect(page.held.get("unsent")).toBeLessThan(UNSENT_LIMIT + 1024);
  }
  for (const { relay } of [garbled, eager, deaf, stuck]) expect(relay.close).toHaveBeenCalledOnce();
});

test("of a state, a slow page gets the first and the latest", async () => {
  const { page, got, confirm } = connect("view", { sends: { state: { needs: "view", isState: true } } });
  for (const value of [1, 2, 3]) page.send({ type: "state", value });
  await confirm();
  await confirm();
  page.send({ type: "state", value: 4 });
  expect(got.map(({ value }) => value)).toEqual([1, 3, 4]);
});

test.each([
  [0, MOST_PARTS_UNDER_WAY],
  [500, 1],
])("a page that is %i ms late has %i parts under way, and gets them all", async (lateness, underWay) => {
  const { page, got, unread, confirm } = connect("view", { sends: { piece: { needs: "view" } } });
  page.pacer.bandwidth.lateness = () => lateness;
  const bytes = Buffer.alloc(90 * PART_BYTES + 1, "abcdefg");
  let isDone = false;
  void page.sendBulk({ type: "piece" }, bytes).then(() => (isDone = true));
  await settle();
  for (let round = 0; round < 40; round++) await confirm(1);
  expect([unread.length, isDone]).toEqual([underWay, false]);
  while (!isDone) await confirm();
  expect(Buffer.concat(got.map(({ body }) => body)).equals(bytes)).toBe(true);
});

test("keys and messages reach the X server in their order, however late it reads either connection", async () => {
  const property = fc.asyncProperty(
    fc.scheduler(),
    fc.array(fc.boolean(), { size: "medium" }),
    async (scheduler, areKeys) => {
      const [done, queues] = [[], { vnc: Promise.resolve(), x: Promise.resolve() }];
      const later = (way, action) =>
        (queues[way] = queues[way].then(() => scheduler.schedule(Promise.resolve())).then(action));
      const onVnc = (bytes) =>
        later("vnc", () => {
          if (bytes[0] === 4) done.push(bytes.readUInt32BE(4));
          if (bytes[0] === 248) page.viewer.fromServer(FENCE_ANSWER, () => {});
        });
      const receives = { click: { needs: "control", fields: { at: number() }, input: "AcceptPointerEvents" } };
      const handlers = { click: ({ at }) => void later("x", () => done.push(at)) };
      const page = connect("control", { receives, handlers }, { onVnc, sync: () => later("x", () => {}) });
      for (const [at, isKey] of areKeys.entries()) {
        if (isKey) page.viewer.fromViewer(keyEvent(at, true));
        else page.send({ type: "click", at });
      }
      while (done.length < areKeys.length) await scheduler.waitIdle().then(settle);
      expect(done).toEqual([...areKeys.keys()]);
    },
  );
  await fc.assert(property, { numRuns: 40 });
});

test("a message that is never answered holds up the keys for a while only", async () => {
  vi.useFakeTimers();
  onTestFinished(() => vi.useRealTimers());
  const receives = { slow: { needs: "control", fields: {}, input: true } };
  const page = connect("control", { receives, handlers: { slow: () => new Promise(() => {}) } });
  page.send({ type: "slow" });
  page.viewer.fromViewer(keyEvent(7, true));
  page.viewer.fromServer(FENCE_ANSWER, () => {});
  await vi.advanceTimersByTimeAsync(STEP_LIMIT_MS - 1);
  expect(page.toServer).not.toContainEqual(keyEvent(7, true));
  await vi.advanceTimersByTimeAsync(1);
  expect(page.toServer).toContainEqual(keyEvent(7, true));
});
