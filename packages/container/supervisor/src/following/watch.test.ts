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
