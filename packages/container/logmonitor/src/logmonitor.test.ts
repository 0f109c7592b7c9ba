import { appendFileSync, mkdirSync, mkdtempSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname } from "node:path";
import fc from "fast-check";
import { afterAll, expect, test } from "vitest";
import { readConfiguration } from "./configuration.ts";
import { followLog, LINE_LIMIT, watchStatus } from "./readers.ts";

const folder = mkdtempSync(`${tmpdir()}/logmonitor-`);
afterAll(() => rmSync(folder, { recursive: true }));

test("every line comes once and in order, however the log is written, rotated and truncated", () => {
  const moves = fc.array(fc.constantFrom("line", "half", "read", "rotate", "truncate"), { size: "medium" });
  fc.assert(
    fc.property(moves, (sequence) => {
      const path = `${mkdtempSync(`${folder}/run-`)}/log`;
      writeFileSync(path, "earlier\n");
      const read = followLog(path);
      const [written, seen] = [[], []];
      for (const move of [...sequence, "read"]) {
        const line = `é ${written.length}`;
        const bytes = Buffer.from(`${line}\r\n\n`);
        if (move === "half") appendFileSync(path, bytes.subarray(0, 1));
        if (move !== "line") seen.push(...read());
        if (move === "read") continue;
        if (move === "rotate") renameSync(path, `${path}.${written.length}`);
        if (move === "truncate") writeFileSync(path, "");
        appendFileSync(path, bytes.subarray(move === "half" ? 1 : 0));
        written.push(line);
      }
      expect(seen).toEqual(written);
    }),
    { numRuns: 60 },
  );
});

test("an endless line is cut, and the next one is whole", () => {
  const read = followLog(`${folder}/long`);
  writeFileSync(`${folder}/long`, `${"x".repeat(500_000)}\nnext\n`);
  expect([...read()].map((line) => line.length)).toEqual([LINE_LIMIT, 4]);
});

test("a status file is read whole on each change, its last line too", () => {
  const read = watchStatus(`${folder}/status`);
  expect(read()).toEqual([]);
  writeFileSync(`${folder}/status`, "a\nb");
  expect([read(), read()]).toEqual([["a", "b"], []]);
  writeFileSync(`${folder}/status`, "c\n");
  expect(read()).toEqual(["c"]);
});

function configure(changes) {
  const root = mkdtempSync(`${folder}/root-`);
  const files = {
    "../../targets.d/t/send": "#!/bin/sh",
    filter: "#!/bin/sh",
    title: "T",
    desc: "D",
    level: "INFO",
    source: "/log",
    ...changes,
  };
  for (const [name, content] of Object.entries(files).filter(([, text]) => text !== null)) {
    const path = new URL(name, `file://${root}/notifications.d/n/`).pathname;
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, content, { mode: 0o777 });
  }
  return readConfiguration(root);
}

test.each([
  [{ filter: null }, "filter does not exist"],
  [{ title: null }, "title is missing or empty"],
  [{ source: "relative.log" }, "source names 'relative.log'"],
  [{ source: "/log\nstatus:/log" }, "/log is both a log file and a status file"],
  [{ target: "other" }, "target names 'other'"],
  [{ "../../targets.d/t/debouncing": "soon" }, "debouncing gives 'soon'"],
  [{ "../../targets.d/t/send": null }, "There is no target"],
])("%j is refused", (changes, message) => {
  expect(() => configure(changes)).toThrow(message);
});
