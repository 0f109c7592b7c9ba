import fc from "fast-check";
import { expect, onTestFinished, test, vi } from "vitest";
import { NotificationStore, RETURN_MS } from "./store.ts";

const request = { replaces: 0, summary: "title", body: "", actions: [], stays: false };

test("a fresh id is never that of an open notification", () => {
  fc.assert(
    fc.property(fc.array(fc.nat(8), { maxLength: 15 }), (replaced) => {
      const store = new NotificationStore();
      store.addPage();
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
  const store = new NotificationStore();
  store.addPage();
  for (let count = 0; count < 50; count++) store.post({ ...request, body: "x".repeat(5000) });
  expect(store.open.all).toHaveLength(20);
  expect(store.open.all[0].body).toHaveLength(4097);
});

test("of a flood of replacements the last is shown, unless the notification has been closed", () => {
  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers());
  const store = new NotificationStore();
  store.addPage();
  for (let percent = 0; percent <= 100; percent++) {
    for (const replaces of [1, 2]) store.post({ ...request, replaces, body: `${percent} %` });
  }
  store.withdraw(2);
  vi.runAllTimers();
  expect(store.open.all).toMatchObject([{ id: 1, body: "100 %" }]);
});

test("notifications wait a while for a page that has left, and those that stay wait on", () => {
  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers());
  const closed = [];
  const store = new NotificationStore().on("closed", (id) => closed.push(id));
  const unseen = store.post(request);
  const leave = store.addPage();
  const [before, staying] = [store.post(request), store.post({ ...request, stays: true })];
  leave();
  vi.advanceTimersByTime(RETURN_MS - 1);
  const meanwhile = store.post(request);
  expect(closed).toEqual([unseen]);
  vi.advanceTimersByTime(1);
  const late = store.post(request);
  vi.runAllTimers();
  expect([closed, store.open.all.map(({ id }) => id)]).toEqual([[unseen, before, meanwhile, late], [staying]]);
});
