import { X509Certificate } from "node:crypto";
import { mkdirSync, readFileSync, renameSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { CERTIFICATES_FOLDER as FOLDER } from "@baseimage-gui/protocol";
import { afterAll, beforeEach, expect, test, vi } from "vitest";
import { makePair } from "../../../../../test/access/openssl.ts";
import { removeLeftovers } from "../../../../../test/support/leftovers.ts";
import { warn } from "../logs/index.ts";
import { Certificate } from "./certificate.ts";
import { DAY_MS } from "./renewal.ts";

vi.mock("../logs/index.ts", () => ({ warn: vi.fn(), logProblem: vi.fn() }));
vi.mock("@baseimage-gui/protocol", async (original) => {
  const [{ mkdtempSync }, { tmpdir }] = [await import("node:fs"), await import("node:os")];
  return { ...(await original()), CERTIFICATES_FOLDER: mkdtempSync(`${tmpdir()}/renewal-`) };
});
vi.spyOn(console, "log").mockImplementation(() => {});

const SETTINGS = { APP_NAME: "Test", SECURE_CONNECTION_CERTS_CHECK_INTERVAL: 0 };
const MARK = ["-addext", "1.3.6.1.4.1.55555.1=ASN1:UTF8String:container-generated"];
const TEN_YEARS = ["-newkey", "rsa:2048", "-days", "3650"];
const [KEY, CHAIN] = [`${FOLDER}/web-privkey.pem`, `${FOLDER}/web-fullchain.pem`];

const read = (path) => readFileSync(path, "utf8");
const pass = (days) => vi.setSystemTime(Date.now() + days * DAY_MS);
function install({ key, cert }) {
  for (const [path, text] of Object.entries({ [KEY]: key, [CHAIN]: cert })) {
    rmSync(path, { force: true });
    writeFileSync(path, text);
  }
  return cert;
}

beforeEach(() => {
  vi.useRealTimers();
  vi.mocked(warn).mockClear();
  rmSync(FOLDER, { recursive: true });
  mkdirSync(FOLDER);
});
afterAll(() => removeLeftovers(rmSync(FOLDER, { recursive: true })));

test.each(["web", "VNC"])(
  "in ten years of running, a %s certificate is always valid, with one key",
  async (purpose) => {
    const certificate = new Certificate(purpose, SETTINGS);
    const [contexts, chains, keys] = [new Set(), new Set(), new Set()];
    for (let day = 0; day < 3650; day += 10, pass(10)) {
      contexts.add(await certificate.context());
      const [key, chain] = [KEY, CHAIN].map((path) => read(path.replace("/web-", `/${purpose.toLowerCase()}-`)));
      keys.add(key);
      chains.add(chain);
      expect(Date.parse(new X509Certificate(chain).validTo) - Date.now()).toBeGreaterThan(29 * DAY_MS);
    }
    expect([contexts.size, chains.size, keys.size]).toEqual([5, 5, 1]);
    pass(2000);
    await new Certificate(purpose, SETTINGS).context();
    expect(warn).not.toHaveBeenCalled();
  },
);

test.each([
  ["is self-signed", () => makePair("own", TEN_YEARS)],
  [
    "has our mark, but is signed by an authority",
    () => makePair("root") && makePair("own", [...TEN_YEARS, ...MARK, "-CA", "root.pem", "-CAkey", "root.key"]),
  ],
])("a user's certificate that %s is never replaced", async (_, make) => {
  const own = install(make());
  const certificate = new Certificate("web", SETTINGS);
  for (const days of [0, 4000]) await certificate.context(pass(days));
  expect(read(CHAIN)).toBe(own);
});

test("nor is one that has come in place of ours, while the checks for changes are off", async () => {
  const certificate = new Certificate("web", SETTINGS);
  await certificate.context();
  const own = install(makePair("own"));
  await certificate.context(pass(820));
  expect(read(CHAIN)).toBe(own);
});

test("one of ours behind a link stays in use, with one warning a day", async () => {
  const earlier = install(makePair("earlier", [...TEN_YEARS, ...MARK]));
  renameSync(CHAIN, `${FOLDER}/shared.pem`);
  symlinkSync("shared.pem", CHAIN);
  const certificate = new Certificate("web", SETTINGS);
  for (const days of [0, 0, 1]) await certificate.context(pass(days));
  expect(read(CHAIN)).toBe(earlier);
  expect(vi.mocked(warn).mock.calls.flat()).toEqual(Array(2).fill(expect.stringContaining("it is a link")));
});
