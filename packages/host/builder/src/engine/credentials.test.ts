import { afterEach, expect, test, vi } from "vitest";
import { folderWith } from "../../../../../test/builder/folder.ts";
import { credentialsFor } from "./credentials.ts";

afterEach(() => vi.unstubAllEnvs());

function configure(config, others = {}) {
  const folder = folderWith({ "config.json": config, ...others });
  vi.stubEnv("DOCKER_CONFIG", folder);
  vi.stubEnv("DOCKER_CONTEXT", "");
  vi.stubEnv("PATH", `${folder}:${process.env.PATH}`);
}

const stored = JSON.stringify({ auths: { "https://registry.example/v1/": { auth: btoa("me:pass:word") } } }, null, 1);

test.each([
  ["as Docker writes it", stored],
  ["from Notepad", `\ufeff${stored.replaceAll("\n", "\r\n")}`],
  ["from PowerShell", Buffer.from(`\ufeff${stored}`, "utf16le")],
])("a login is found in a file %s, and goes to its own registry alone", (_, config) => {
  configure(config);
  expect(credentialsFor("registry.example")).toMatchObject({ username: "me", password: "pass:word" });
  expect(credentialsFor("other.example")).toEqual({ serveraddress: "other.example" });
});

test("a broken file is named, but not quoted", () => {
  configure('{"auths": secret}');
  expect(() => credentialsFor("registry.example")).toThrow(/^\S+config.json is not valid JSON\.(?!.*secret)/);
});

test("helpers are asked: a registry's own before the store", () => {
  configure(JSON.stringify({ credsStore: "empty", credHelpers: { "a.example": "own", "c.example": "gone" } }), {
    "docker-credential-own": `#!/bin/sh\necho "{\\"Username\\":\\"<token>\\",\\"Secret\\":\\"$1 $(cat)\\"}"`,
    "docker-credential-empty": "#!/bin/sh\ncat >/dev/null; echo 'credentials not found in native keychain'; exit 1",
  });
  expect(credentialsFor("a.example")).toEqual({ serveraddress: "a.example", identitytoken: "get a.example" });
  expect(credentialsFor("b.example")).toEqual({ serveraddress: "b.example" });
  expect(() => credentialsFor("c.example")).toThrow("docker-credential-gone failed");
});
