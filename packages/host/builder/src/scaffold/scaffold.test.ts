import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { folderWith } from "../../../../../test/builder/folder.ts";
import { findDistribution } from "../distributions.ts";
import { filesOf } from "./files.ts";
import { writeFolder } from "./folder.ts";

const application = {
  id: "g",
  package: "g++",
  packages: [],
  command: "g++",
  name: "G",
  distribution: findDistribution("alpine-3.22"),
};

test("any name reaches set-cont-env as it was typed", () => {
  const holds = (name) => {
    const word = /APP_NAME (.*)/.exec(filesOf({ ...application, name }).Dockerfile)[1];
    expect(execFileSync("sh", ["-c", `printf %s ${word}`], { encoding: "utf8" })).toBe(name);
  };
  const name = fc.string({ minLength: 1, unit: fc.constantFrom(..."a é'\"$`\\;#*") });
  fc.assert(fc.property(name, holds), { numRuns: 40 });
});

test("the files name the distribution", () => {
  const files = filesOf(application);
  expect(files.Dockerfile).toContain("ARG BASE=baseimage-gui:alpine-3.22\n");
});

test.each([
  ["printf '%s|' a", "a|b c|-d|"],
  ['printf "%s|" "$@" a', "b c|-d|a|"],
  ["printf a;", "a"],
])("the start script for %s gives its arguments once, and never runs them", (command, output) => {
  const script = filesOf({ ...application, command })["startapp.sh"];
  expect(execFileSync("sh", ["-c", script, "sh", "b c", "-d"], { encoding: "utf8" })).toBe(output);
});

test("two folders of one package give two images", () => {
  expect(filesOf(application, "My Clock")["compose.yaml"]).toContain("image: localhost/my-clock:latest\n");
});

test("an empty folder is filled, and one with anything in it is left alone", () => {
  const folder = folderWith();
  writeFolder(folder, { Dockerfile: "first" });
  expect(() => writeFolder(folder, { Dockerfile: "second" })).toThrow("is not an empty folder");
  expect(readFileSync(join(folder, "Dockerfile"), "utf8")).toBe("first");
});

test("a failed write leaves nothing", () => {
  const parent = folderWith();
  expect(() => writeFolder(join(parent, "app"), { good: "", "no/such/folder": "" })).toThrow("ENOENT");
  expect(readdirSync(parent)).toEqual([]);
});
