import { expect, onTestFinished, test, vi } from "vitest";
import { Watch } from "./watch.ts";

test("a look just after the window's program has ended does not make its helper the application", () => {
  vi.useFakeTimers();
  onTestFinished(() => vi.useRealTimers());
  const helper = { pid: 2, parent: 1, kind: "other", command: "updater" };
  const editor = { pid: 3, parent: 1, kind: "other", command: "editor", isGraphical: true };
  const watch = new Watch({ programs: () => [helper] }, [2, 3], [helper, editor]);
  vi.advanceTimersByTime(1000);
  expect(watch.graphicalRoots()).toEqual([3]);
  expect(watch.evidence("startapp.sh", [helper], 0).foreground).toEqual([editor]);
});

test("an application that a slow script starts is seen, however soon it is closed", () => {
  vi.useFakeTimers();
  onTestFinished(() => vi.useRealTimers());
  let root = { pid: 2, parent: 1, kind: "shell", command: "sh\0/startapp.sh" };
  const watch = new Watch({ programs: () => [root] }, [2]);
  vi.advanceTimersByTime(4000);
  root = { pid: 2, parent: 1, kind: "other", command: "editor", isGraphical: true };
  vi.advanceTimersByTime(300);
  expect(watch.evidence("startapp.sh", [], 0).foreground).toEqual([root]);
});

test("a look while the application exits does not make it a launcher", () => {
  vi.useFakeTimers();
  onTestFinished(() => vi.useRealTimers());
  const editor = { pid: 2, parent: 1, kind: "other", command: "editor", isGraphical: true };
  const watch = new Watch({ programs: () => [{ ...editor, command: "", isGraphical: false }] }, [2], [editor]);
  vi.advanceTimersByTime(300);
  expect(watch.evidence("startapp.sh", [], 0).foreground).toEqual([editor]);
});

test.each([
  [0, "editor"],
  [750, "editor"],
  [3000, undefined],
])("a script that outlasts its application by %i ms and a look has had %s in the foreground", (tail, expected) => {
  vi.useFakeTimers();
  onTestFinished(() => vi.useRealTimers());
  const script = { pid: 2, parent: 1, kind: "shell", command: "sh\0/startapp.sh" };
  const [clock, editor] = ["clock", "editor"].map((command, at) => ({
    pid: 3 + at,
    parent: 2,
    kind: "other",
    command,
    isGraphical: true,
  }));
  let running = [script, clock, editor];
  const watch = new Watch({ programs: () => running }, [2]);
  vi.advanceTimersByTime(1000);
  running = [script, clock];
  vi.advanceTimersByTime(250 + tail);
  watch.stop();
  vi.advanceTimersByTime(5000);
  expect(watch.evidence("startapp.sh", [clock], 0).foreground[0]?.command).toBe(expected);
});

test("an application that is closed within a fifth of a second has been seen", () => {
  vi.useFakeTimers();
  onTestFinished(() => vi.useRealTimers());
  const editor = { pid: 2, parent: 1, kind: "other", command: "editor", isGraphical: true };
  const watch = new Watch({ programs: () => [editor] }, [2]);
  vi.advanceTimersByTime(150);
  expect(watch.evidence("startapp.sh", [], 0).foreground).toEqual([editor]);
});
