import fc from "fast-check";
import { expect, test } from "vitest";
import { candidatesAmong, judge, principalsAmong } from "./heirs.ts";

const NOW = 100_000;
const program = (command, age, rest) => ({ pid: 9, parent: 1, kind: "other", command, startedAt: NOW - age, ...rest });
const graphical = { isGraphical: true };
const [editor, python] = [program("editor", 0, graphical), program("python", 0)];

test.each([
  ["a daemon of a script", program("daemon", 1000), [], true, "heir"],
  ["a window of a script that waited long", program("xterm", 60_000, graphical), [], true, "heir"],
  ["an old daemon of a script", program("daemon", 60_000), [], true, "doubtful"],
  ["a window beside the application", program("xclock", 3000, graphical), [editor], true, "helper"],
  ["a window that the application opened long ago", program("viewer", 60_000, graphical), [editor], false, "helper"],
  ["a window that the application just opened", program("editor2", 500, graphical), [editor], false, "heir"],
  ["a parting daemon of the application", program("updater", 100), [editor], false, "doubtful"],
  ["a fork of the application", program("editor", 3000), [editor], true, "heir"],
  ["a window of a launcher", program("xterm", 3000, graphical), [python], true, "heir"],
  ["a parting daemon of a launcher", program("java", 100), [python], false, "heir"],
  ["a daemon that was seen before its launcher could exit", program("java", 300), [python], true, "heir"],
  ["a daemon beside a program", program("java", 1000), [python], true, "doubtful"],
  ["a service of the bus", program("settings", 100, { isActivated: true }), [], false, "helper"],
])("%s", (_, left, foreground, wasSeen, verdict) => {
  const seen = new Set(wasSeen ? [left.pid] : []);
  expect(judge(left, { foreground, seenFirst: seen, seenLast: seen, forks: new Set(), endedAt: NOW })).toBe(verdict);
});

test("a launcher's fork is its heir, also once it has become another program", () => {
  const seen = new Set([9]);
  const evidence = { foreground: [python], seenFirst: seen, seenLast: seen, forks: seen, endedAt: NOW };
  expect(judge(program("java", 1500), evidence)).toBe("heir");
});

test("a script's sleep does not outlast the program beside it, even one that was never seen with a window", () => {
  const [sleep, xterm] = [program("sleep", 0, { pid: 1, kind: "tool" }), program("xterm", 0, { pid: 2 })];
  expect(principalsAmong([sleep, xterm, python], [])).toEqual([xterm, python]);
  expect(principalsAmong([sleep, xterm, python], [2])).toEqual([xterm]);
  expect(principalsAmong([sleep], [])).toEqual([sleep]);
});

test("no candidate is a helper or has a parent among those left", () => {
  const entry = fc.record({ pid: fc.nat(8), parent: fc.nat(8), kind: fc.constantFrom("helper", "shell", "other") });
  fc.assert(
    fc.property(fc.uniqueArray(entry, { selector: ({ pid }) => pid }), (all) => {
      for (const { kind, parent } of candidatesAmong(all)) {
        expect(kind).not.toBe("helper");
        expect(all.map(({ pid }) => pid)).not.toContain(parent);
      }
    }),
  );
});
