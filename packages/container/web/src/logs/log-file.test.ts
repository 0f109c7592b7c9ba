import {
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  truncateSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { LogFile } from "./log-file.ts";

function makeLog() {
  const folder = mkdtempSync(join(tmpdir(), "log-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const path = join(folder, "new/a.log");
  return {
    path,
    log: new LogFile(path, expect.unreachable),
    read: (ending = "") => readFileSync(path + ending, "utf8"),
  };
}

test("each month has a file, and six old ones are kept", async () => {
  const { path, log, read } = makeLog();
  for (let month = 1; month <= 9; month++) {
    await log.add(`month ${month}`);
    utimesSync(path, 0, 0);
  }
  expect([readdirSync(join(path, "..")).length, read(), read(".6")]).toEqual([7, "month 9\n", "month 3\n"]);
});

test("a full file is rotated early, and a flood is cut short", async () => {
  const { path, log, read } = makeLog();
  await log.add("first");
  truncateSync(path, 10 * 1024 * 1024);
  await Promise.all(Array.from({ length: 1000 }, () => log.add("x".repeat(1023))));
  expect([read().length, read(".1").slice(0, 5)]).toEqual([256 * 1024, "first"]);
});

test("a rotation that keeps failing costs no old log and no line", async () => {
  const { path, read } = makeLog();
  // A file cannot take a folder's place.
  mkdirSync(`${path}.6/inside`, { recursive: true });
  for (const ending of ["", ".1", ".2", ".3", ".4", ".5"]) writeFileSync(path + ending, `old${ending}\n`);
  const failures = [];
  for (const line of ["one", "two", "three"]) {
    utimesSync(path, 0, 0);
    await new LogFile(path, (_, action) => failures.push(action)).add(line);
  }
  expect(["", ".0", ".1", ".5"].map(read)).toEqual(["one\ntwo\nthree\n", "old\n", "old.1\n", "old.5\n"]);
  expect(failures).toEqual(["rotated", "rotated", "rotated"]);
});
