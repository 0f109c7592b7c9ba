import { createHash } from "node:crypto";
import { afterEach, expect, test, vi } from "vitest";
import { folderWith } from "../../../../../test/builder/folder.ts";
import { findEndpoint } from "./endpoint.ts";
import { proxyVariables } from "./proxies.ts";
import { sshArguments } from "./ssh.ts";

afterEach(() => vi.unstubAllEnvs());

function configure(files, variables = {}) {
  const folder = folderWith(files);
  const unset = { DOCKER_HOST: "", DOCKER_CONTEXT: "", DOCKER_TLS: "", DOCKER_TLS_VERIFY: "", DOCKER_CERT_PATH: "" };
  for (const entry of Object.entries({ ...unset, DOCKER_CONFIG: folder, ...variables })) vi.stubEnv(...entry);
  return folder;
}

test("Docker's current context gives the engine's address, unless DOCKER_HOST does", () => {
  const meta = `contexts/meta/${createHash("sha256").update("colima").digest("hex")}/meta.json`;
  configure({
    "config.json": '{"currentContext": "colima"}',
    [meta]: '{"Endpoints": {"docker": {"Host": "unix:///c.sock"}}}',
  });
  expect(findEndpoint()).toEqual({ address: "unix:///c.sock" });
  vi.stubEnv("DOCKER_CONTEXT", "gone");
  expect(findEndpoint).toThrow("context 'gone' does not exist");
  vi.stubEnv("DOCKER_HOST", "ssh://nas");
  expect(findEndpoint()).toEqual({ address: "ssh://nas" });
});

test.each([
  ["tcp://nas:2375", {}, undefined],
  ["tcp://nas:2376", {}, true],
  ["tcp://nas:1", { DOCKER_TLS_VERIFY: "true" }, true],
  ["tcp://nas:1", { DOCKER_TLS_VERIFY: "0" }, true],
  ["tcp://nas:1", { DOCKER_TLS: "1" }, false],
  ["tcp://nas:1", { DOCKER_TLS: "1", DOCKER_TLS_VERIFY: "1" }, true],
])("%s with %j verifies: %s", (DOCKER_HOST, variables, verify) => {
  const folder = configure({}, { DOCKER_HOST, ...variables });
  expect(findEndpoint().tls).toEqual(verify === undefined ? undefined : { folder, verify });
});

test.each([
  ["ssh://nas", "-- nas docker"],
  ["ssh://me%40home@[::1]:22", "-l me@home -p 22 -- ::1 docker"],
  ["ssh://-oProxyCommand=x", "-- -oProxyCommand=x docker"],
  ["ssh://nas/run/it's%20$(here)", String.raw`-- nas docker --host 'unix:///run/it'\''s $(here)'`],
])("%s is dialled with %s", (address, middle) => {
  expect(sshArguments(new URL(address)).join(" ")).toBe(`-T -o ConnectTimeout=30 ${middle} system dial-stdio`);
});

test("an engine's own proxies come before the default ones, and what is given before both", () => {
  const proxies = { default: { httpProxy: "http://a", noProxy: "b" }, "ssh://nas": { httpsProxy: "http://c" } };
  configure({ "config.json": JSON.stringify({ proxies }) });
  expect(proxyVariables({ address: "ssh://nas" })).toEqual({ https_proxy: "http://c", HTTPS_PROXY: "http://c" });
  expect(proxyVariables({ address: "unix:///s" }, ["http_proxy", "NO_PROXY"])).toEqual({
    HTTP_PROXY: "http://a",
    no_proxy: "b",
  });
});
