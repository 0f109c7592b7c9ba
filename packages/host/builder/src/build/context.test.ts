import { execFileSync } from "node:child_process";
import { chmodSync, renameSync, symlinkSync, truncateSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { buffer } from "node:stream/consumers";
import { expect, test } from "vitest";
import { folderWith } from "../../../../../test/builder/folder.ts";
import { hashContext, listFolder, packContext } from "./context.ts";

const files = { Dockerfile: "FROM scratch\n", "bin/run": "#!/bin/sh\n", empty: "" };
const list = (folder) => listFolder(folder, "Dockerfile");
const hash = (folder) => hashContext(list(folder), {});

test("times and the umask change neither the hash nor the archive", async () => {
  const [a, b] = [folderWith(files), folderWith(files)];
  utimesSync(join(b, "bin/run"), 1, 1);
  chmodSync(join(b, "bin/run"), 0o700);
  chmodSync(join(b, "Dockerfile"), 0o664);
  expect(hash(b)).toBe(hash(a));
  expect(await buffer(packContext(list(b)))).toEqual(await buffer(packContext(list(a))));
});

test.each([
  ["content", (folder) => writeFileSync(join(folder, "bin/run"), "#!/bin/xx\n")],
  ["name", (folder) => renameSync(join(folder, "empty"), join(folder, "other"))],
  ["execute bit", (folder) => chmodSync(join(folder, "bin/run"), 0o644)],
])("a file's %s changes the hash", (_, change) => {
  const folder = folderWith(files);
  const before = hash(folder);
  change(folder);
  expect(hash(folder)).not.toBe(before);
});

test("tar reads the archive, with its links and root as the owner", async () => {
  const folder = folderWith(files);
  symlinkSync("/nowhere", join(folder, "link"));
  const input = await buffer(packContext(list(folder)));
  const listing = execFileSync("tar", ["-tv", "--utc", "--numeric-owner"], { input, encoding: "utf8" });
  expect(listing).toMatch(/^-rwxr-xr-x 0\/0 +10 2000-01-01 00:00 bin\/run$/m);
  expect(listing).toMatch(/ link -> \/nowhere$/m);
});

test("a folder past the limit is refused before it is read", () => {
  const folder = folderWith(files);
  truncateSync(join(folder, "empty"), 3e9);
  expect(() => list(folder)).toThrow("more than 2 GB");
});

const rules = "*\r\n!bin/run\r\n";
test.each([
  ["UTF-8", rules],
  ["UTF-8 with a mark", `\ufeff${rules}`],
  ["UTF-16", Buffer.from(`\ufeff${rules}`, "utf16le")],
])("a .dockerignore in %s keeps files out, but never the Dockerfile", (_, content) => {
  const names = list(folderWith({ ...files, ".dockerignore": content })).map(({ name }) => name);
  expect(names).toEqual(["Dockerfile", "bin", "bin/run"]);
});

test.each(["bin\n", "*\n!empty\n!.dockerignore\n"])("a folder that %j ignores is not entered", (ignored) => {
  const folder = folderWith({ ...files, ".dockerignore": ignored });
  // A name that is not UTF-8 stops a walk even for root, whom no mode keeps out.
  writeFileSync(Buffer.concat([Buffer.from(join(folder, "bin/")), Buffer.of(0xff)]), "");
  expect(list(folder).map(({ name }) => name)).toEqual([".dockerignore", "Dockerfile", "empty"]);
});
