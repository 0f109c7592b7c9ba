import fc from "fast-check";
import { expect, test } from "vitest";
import { NotificationStore } from "./store.ts";

const request = { replaces: 0, summary: "title", body: "", actions: [], stays: false };

test("a fresh id is never that of an open notification", () => {
  fc.assert(
    fc.property(fc.array(fc.nat(8), { maxLength: 15 }), (replaced) => {
      const store = new NotificationStore().on("message", () => {});
      const open = new Set([0]);
      for (const replaces of replaced) {
        const id = store.post({ ...request, replaces });
        expect(replaces ? id === replaces : !open.has(id)).toBe(true);
        open.add(id);
      }
    }),
  );
});

test("a flood is cut short, and so is a long text", () => {
  const shown = [];
  const store = new NotificationStore().on("message", (message) => shown.push(message));
  for (let count = 0; count < 50; count++) store.post({ ...request, body: "x".repeat(5000) });
  expect(shown).toHaveLength(20);
  expect(shown[0].body).toHaveLength(4097);
});
