import { DOUBT_FACTOR } from "@baseimage-gui/protocol/probe";
import fc from "fast-check";
import { expect, test } from "vitest";
import { WindowWatch } from "./real-window.ts";

const [SETTLE, DEADLINE] = [3, 20];

/** Looks once a tick at windows that are each there for a span of ticks. */
function watch(spans, title = "") {
  const watcher = new WindowWatch({ title, settleMs: SETTLE, deadline: DEADLINE });
  for (let now = 0; ; now++) {
    const windows = spans.map((span, id) => ({ id, title: span.kind, ...span }));
    const verdict = watcher.see(
      windows.filter(({ from = 0, lasts = Infinity }) => now >= from && now <= from + lasts),
      now,
    );
    if (verdict) return { ...verdict, now };
  }
}

test("a window passes only if it came in time, is no splash screen, and stayed", () => {
  const kind = fc.constantFrom("real", "dialog", "doubtful", "splash", "accessory");
  const needed = { real: SETTLE, dialog: SETTLE, doubtful: SETTLE * DOUBT_FACTOR };
  const holds = (spans) => {
    const { found, now } = watch(spans);
    const deserves = ({ kind, from, lasts }) => from <= DEADLINE && lasts >= needed[kind];
    expect(now).toBeLessThanOrEqual(DEADLINE + needed.doubtful);
    if (found) expect(deserves(found) && now - found.from >= needed[found.kind]).toBe(true);
    else expect(spans.filter((span) => span.kind === "real" && deserves(span))).toEqual([]);
  };
  fc.assert(fc.property(fc.array(fc.record({ kind, from: fc.nat(30), lasts: fc.nat(30) }), { maxLength: 4 }), holds));
});

test("the real window is preferred to the bare one before it", () => {
  expect(watch([{ kind: "doubtful" }, { kind: "real", from: 17 }])).toMatchObject({ found: { id: 1 }, now: 20 });
});

test("a failure says what there was", () => {
  expect(watch([{ kind: "splash" }, { kind: "real", lasts: 1 }]).failure).toBe(
    "the windows are 'splash' (a splash screen), and 'real' did not stay",
  );
  expect(watch([{ kind: "real" }], "Editor").failure).toBe("the windows are 'real'");
});
