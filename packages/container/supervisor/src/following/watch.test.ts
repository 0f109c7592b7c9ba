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
