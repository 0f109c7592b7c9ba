import { ExplainedError } from "@baseimage-gui/errors";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { folderWith } from "../../../../../test/builder/folder.ts";
import { Session } from "../build/session.ts";
import { diagnose } from "../doctor.ts";
import { HostError, hasCommand, isDebianLike, userId } from "../private-engine/host.mjs";
import { installEngine, missingPackages } from "../private-engine/install.mjs";
import { joinEngine, sharedAddress, startEngine } from "../private-engine/lease.mjs";
import { silent } from "../progress.ts";
import { findEngine, provideEngine } from "./choose.ts";
import { connect } from "./connect.ts";

// Nothing here may reach, install or start a real engine.
vi.mock("./connect.ts");
vi.mock("../private-engine/install.mjs");
vi.mock("../private-engine/lease.mjs");
vi.mock("../private-engine/host.mjs", async (original) => ({
  ...(await original()),
  ...{ hasCommand: vi.fn(), isDebianLike: vi.fn(), userId: vi.fn() },
}));
vi.mock("../program.ts");

const PRIVATE = "unix:///private.sock";
const provide = () => provideEngine(silent, new AbortController().signal);
const changes = () => installEngine.mock.calls.length + startEngine.mock.calls.length;
let answering;

beforeEach(() => {
  vi.resetAllMocks();
  vi.stubEnv("DOCKER_HOST", "").stubEnv("DOCKER_CONTEXT", "").stubEnv("DOCKER_CONFIG", folderWith());
  answering = [PRIVATE];
  connect.mockImplementation(async ({ address = "the machine's" }) => {
    if (answering.includes(address)) return { address };
    throw new ExplainedError({ what: `${address} is silent.`, consequence: "", fix: "" }, 3);
  });
  isDebianLike.mockReturnValue(true);
  sharedAddress.mockReturnValue(PRIVATE);
  startEngine.mockResolvedValue({ address: PRIVATE });
});
afterEach(() => vi.unstubAllEnvs());

test("the machine's engine comes first, then a private one that runs, and only then is one started", async () => {
  joinEngine.mockResolvedValue({ address: PRIVATE });
  answering.push("the machine's");
  expect(await provide()).toEqual({ address: "the machine's" });
  answering.pop();
  expect([await provide(), changes()]).toEqual([{ address: PRIVATE, isPrivate: true }, 0]);
  joinEngine.mockResolvedValue(undefined);
  expect([await provide(), changes()]).toEqual([{ address: PRIVATE, isPrivate: true }, 2]);
});

test.each([
  ["DOCKER_HOST", "unix:///mine.sock"],
  ["DOCKER_CONTEXT", "default"],
  ["DOCKER_CONTEXT", "gone"],
])("%s=%s that does not answer is an error, even beside a private engine", async (name, value) => {
  vi.stubEnv(name, value);
  joinEngine.mockResolvedValue({ address: PRIVATE });
  await expect(provide()).rejects.toMatchObject({ exitCode: 3 });
  expect(changes()).toBe(0);
});

test("DOCKER_HOST may name the private engine, but does not start it", async () => {
  vi.stubEnv("DOCKER_HOST", PRIVATE);
  joinEngine.mockResolvedValueOnce({ address: PRIVATE });
  expect(await provide()).toMatchObject({ isPrivate: true });
  answering = [];
  await expect(provide()).rejects.toMatchObject({ exitCode: 3 });
  expect(changes()).toBe(0);
});

test("a system without apt is told how to get an engine", async () => {
  isDebianLike.mockReturnValue(false);
  await expect(provide()).rejects.toMatchObject({ exitCode: 3, message: expect.stringContaining("dnf install") });
  expect(changes()).toBe(0);
});

test("a failed installation ends with its output and the exit code for no engine", async () => {
  installEngine.mockRejectedValue(new HostError({ what: "apt failed.", consequence: "", fix: "" }, "E: full\n"));
  await expect(provide()).rejects.toMatchObject({ exitCode: 3, output: ["E: full"] });
  expect(startEngine).not.toHaveBeenCalled();
});

test("looking starts nothing, and doctor says what would happen", async () => {
  await expect(findEngine()).rejects.toThrow("start a private one");
  missingPackages.mockReturnValue(["docker.io"]);
  userId.mockReturnValue(1000);
  hasCommand.mockReturnValueOnce(true);
  expect((await diagnose())[0]).toMatchObject({
    status: "warning",
    fix: expect.stringContaining("will install docker.io and start a private one, through sudo"),
  });
  expect((await diagnose())[0]).toMatchObject({ status: "problem", fix: expect.stringContaining("sudo is not") });
  expect(changes()).toBe(0);
});

test.each([
  [true, {}, { offline: true, network: "host" }],
  [true, { pull: true }, { pull: true, offline: false, network: "host" }],
  [true, { offline: false, network: "none" }, { offline: false, network: "none" }],
  [false, {}, {}],
])("on an engine that is private (%s), the options %j mean %j", (isPrivate, given, meant) => {
  expect(new Session({ isPrivate }, given).options).toEqual(meant);
});
