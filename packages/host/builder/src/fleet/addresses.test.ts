// A fake stands in for a fleet. test/builder/fleet.test.ts asks a real container.
import { once } from "node:events";
import { createServer } from "node:http";
import { expect, onTestFinished, test } from "vitest";
import { askAddresses, isConfidential, pageOf } from "./addresses.ts";
import { isBehind } from "./desktop.ts";

const METADATA = JSON.stringify({ applicationName: "Editor", baseImageVersion: "1.9.0" });
const survey = { timeoutMs: 20_000, token: undefined, insecure: false, signal: new AbortController().signal };

async function serve(answer) {
  const server = createServer(answer).listen(0, "127.0.0.1");
  await once(server, "listening");
  onTestFinished(() => server.close().closeAllConnections());
  return `127.0.0.1:${server.address().port}`;
}

test("200 addresses are asked at once: none answers before all have been asked", async () => {
  const waiting = [];
  const host = await serve((_, response) => {
    if (waiting.push(response) === 200) for (const held of waiting) held.end(METADATA);
  });
  const addresses = Array.from({ length: 200 }, (_, index) => `${host}/${index}`);
  const rows = await askAddresses(addresses, survey);
  expect(rows).toEqual(
    addresses.map((name) => ({
      name,
      application: "Editor",
      baseVersion: "1.9.0",
      health: "up",
      url: `http://${name}/`,
    })),
  );
});

test("each kind of failure is a row with its reason", async () => {
  const answers = {
    "/login/metadata": (response) => response.writeHead(401).end(),
    "/moved/metadata": (response) => response.writeHead(307, { location: "/elsewhere" }).end(),
    "/page/metadata": (response) => response.end("<html>"),
    "/huge/metadata": (response) => response.end(" ".repeat(100_000)),
    "/cut/metadata": (response) => response.destroy(),
  };
  const host = await serve((request, response) => answers[request.url](response));
  const rows = await askAddresses([...Object.keys(answers).map((path) => host + path), "ftp://x", "a b"], survey);
  const reasons = [
    "set WEB_API_TOKEN",
    "307, pointing to /elsewhere",
    "not that of",
    "64 KiB",
    "hang up",
    "only http",
    "Invalid URL",
  ];
  expect(rows).toMatchObject(
    reasons.map((reason) => ({ health: "unreachable", error: expect.stringContaining(reason) })),
  );
});

test("an answer that never ends meets the timeout", async () => {
  const host = await serve((_, response) => response.write("{"));
  expect(await askAddresses([host], { ...survey, timeoutMs: 200 })).toMatchObject([
    { error: "no answer within 0.2 s" },
  ]);
});

test("the token is sent as a bearer's", async () => {
  const host = await serve(({ headers }, response) =>
    response.end(headers.authorization === "Bearer t" ? METADATA : ""),
  );
  expect(await askAddresses([host], { ...survey, token: "t" })).toMatchObject([{ health: "up" }]);
});

test("versions compare as numbers, and an unknown one is not behind", () => {
  const behind = ["1.9.0", "1.10.0-rc.1", "1.10.0", "2.0.0", "dev", null].map((baseVersion) =>
    isBehind({ baseVersion }, "1.10.0"),
  );
  expect(behind).toEqual([true, true, false, false, false, false]);
});

test.for([
  ["host", "http://host:5800/"],
  ["host:80/editor", "http://host/editor/"],
  ["[2001:db8::1]", "http://[2001:db8::1]:5800/"],
  ["[2001:db8::1]:81", "http://[2001:db8::1]:81/"],
  ["https://host/metadata", "https://host/"],
])("the page of %s is %s", ([address, page]) => {
  expect(pageOf(address).href).toBe(page);
});

test.for([
  ["https://nas.example", true],
  ["LOCALHOST", true],
  ["127.1", true],
  ["[0:0:0:0:0:0:0:1]:80", true],
  ["nas", false],
  ["http://192.0.2.1", false],
  ["127.0.0.1.example", false],
  ["localhost.example", false],
])("the token may go to %s: %s", ([address, may]) => expect(isConfidential(pageOf(address))).toBe(may));
