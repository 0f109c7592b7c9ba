import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { Readable } from "node:stream";
import { expect, onTestFinished, test } from "vitest";
import { unpack } from "./unpack.ts";

function prepare() {
  const folder = mkdtempSync(`${tmpdir()}/unpack-`);
  onTestFinished(() => rmSync(folder, { recursive: true }));
  for (const name of ["one", "two"]) writeFileSync(`${folder}/${name}`, name);
  return {
    archive: execFileSync("tar", ["-cf", "-", "--format=ustar", "-C", folder, "one", "two"]),
    unpackFrom: (parts) => unpack(Readable.from(parts), `${folder}/out`, new AbortController().signal),
    read: (name) => readFileSync(`${folder}/out/${name}`, "utf8"),
  };
}

test("an archive is whole although tar leaves before the stream has ended", async () => {
  const { archive, unpackFrom, read } = prepare();
  // More padding than a pipe holds, so that tar is sure to have left.
  await unpackFrom([archive, ...Array(100).fill(Buffer.alloc(65_536))]);
  expect(["one", "two"].map(read)).toEqual(["one", "two"]);
});

test.each([0, 700, 1024])("a stream that breaks off after %i bytes fails", async (length) => {
  const { archive, unpackFrom } = prepare();
  async function* parts() {
    yield archive.subarray(0, length);
    throw new Error("aborted");
  }
  await expect(unpackFrom(parts())).rejects.toThrow(/aborted|tar/);
});

test("what is no archive fails in tar's words", async () => {
  await expect(prepare().unpackFrom([Buffer.alloc(20_000, "x")])).rejects.toThrow(/^tar: /);
});
