import { existsSync } from "node:fs";
import { expect, test } from "vitest";
import { goalsOf, namesFor } from "./build/matrix.ts";
import { distributions, findDistribution, tagsOf } from "./distributions.ts";

const trixie = findDistribution("debian-13");

test("every distribution has its family's Dockerfile and a name of its own", () => {
  for (const { family } of distributions) {
    expect(existsSync(new URL(`../../../../images/${family}/Dockerfile`, import.meta.url)), family).toBe(true);
  }
  expect(new Set(distributions.map(({ name }) => name)).size).toBe(distributions.length);
});

test("a name is found as people type it, and a wrong one lists its family", () => {
  expect(findDistribution(" Debian:13 ")).toBe(trixie);
  expect(() => findDistribution("debian-9")).toThrow("Choose from debian-10, debian-11, debian-12, debian-13;");
  expect(() => findDistribution("fedora")).toThrow(/alpine-3.16.*ubuntu-26.04/);
});

test("a release has four tags, and a pre-release moves none of the short ones", () => {
  expect(tagsOf(trixie, "4.13.1")).toEqual(["debian-13", "debian-13-v4", "debian-13-v4.13", "debian-13-v4.13.1"]);
  expect(tagsOf(trixie, "5.0.0-rc.1")).toEqual(["debian-13-v5.0.0-rc.1"]);
});

test.each([
  [["gui", "headless"], undefined, ["baseimage-gui", "baseimage"]],
  [["gui", "headless"], "me/baseimage-gui", ["me/baseimage-gui", "me/baseimage"]],
  [["gui", "headless"], "me/desktop", ["me/desktop", "me/desktop-headless"]],
  [["headless"], "me/init", ["me/init"]],
])("the flavours %j with the repository %s go to %j", (flavours, repository, expected) => {
  const goals = goalsOf([trixie], flavours, repository);
  expect(goals.map(({ names }) => names[0])).toEqual(expected.map((name) => `${name}:debian-13`));
});

test("with two architectures each has a name of its own, and the engine's has the plain ones too", () => {
  const goal = { names: ["host:5000/a:x", "host:5000/a:x-v1"] };
  const both = ["amd64", "arm64"];
  expect(namesFor(goal, "arm64", both, "amd64")).toEqual(["host:5000/a:x-v1-arm64"]);
  expect(namesFor(goal, "amd64", both, "amd64")).toEqual(["host:5000/a:x-v1-amd64", ...goal.names]);
  expect(namesFor(goal, "arm64", ["arm64"], "amd64")).toEqual(goal.names);
});
