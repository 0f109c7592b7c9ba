import { expect, test } from "vitest";
import { judgeEngine } from "./doctor.ts";

const engine = { name: "Docker", version: "20.10", apiVersion: "1.41", architecture: "amd64", address: "unix:///s" };
const info = { OSType: "linux", Driver: "overlay2", IPv4Forwarding: true };
const faults = (change) =>
  judgeEngine({ engine, info, freeBytes: 50e9, emulates: true, ...change }).filter(({ status }) => status !== "ok");

test("a sound engine has no faults, and what cannot be seen from here is not one", () => {
  expect(faults({})).toEqual([]);
  expect(faults({ freeBytes: undefined, emulates: undefined })).toEqual([]);
});

test.each([
  [{ engine: { ...engine, apiVersion: "1.40" } }, "problem", "Upgrade"],
  [{ info: { ...info, OSType: "windows" } }, "problem", "Linux containers"],
  [{ info: { ...info, Driver: "vfs" } }, "warning", "overlay2"],
  [{ info: { ...info, IPv4Forwarding: false } }, "warning", "--network host"],
  [{ freeBytes: 1e9 }, "problem", "baseimage-gui clean"],
  [{ emulates: false }, "warning", "--platform arm64"],
])("%j is a %s with a fix", (change, status, fix) => {
  expect(faults(change)).toMatchObject([{ status, fix: expect.stringContaining(fix) }]);
});
