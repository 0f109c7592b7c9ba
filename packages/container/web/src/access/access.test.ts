import { EventEmitter } from "node:events";
import { posix } from "node:path";
import { loadSettings } from "@baseimage-gui/settings";
import fc from "fast-check";
import { afterEach, describe, expect, test, vi } from "vitest";
import { isSafeReturnUrl } from "../login/cookies.ts";
import { defaultHeaders } from "./headers.ts";
import { clientOf, GuessLimiter, Quota } from "./limits.ts";
import { isPublic, wayToRoot } from "./paths.ts";
import { TrustedProxies } from "./proxies.ts";
import { keepAlive } from "./sockets.ts";

afterEach(() => vi.useRealTimers());

describe("proxies", () => {
  const proxies = new TrustedProxies(loadSettings({ WEB_TRUSTED_PROXIES: "10.0.0.0/8 fd00::1" }).WEB_TRUSTED_PROXIES);
  const claims = { host: "inner", "x-forwarded-proto": "https", "x-forwarded-host": "outer" };
  const from = (remoteAddress, chain) =>
    proxies.describe({ socket: { remoteAddress }, headers: { ...claims, "x-forwarded-for": chain } });

  test("only a trusted peer is believed", () => {
    expect(from("fd00::1", "192.0.2.1")).toEqual({ address: "192.0.2.1", host: "outer", secure: true, proxied: true });
    expect(from("fd00::2", "192.0.2.1")).toEqual({ address: "fd00::2", host: "inner", secure: false, proxied: false });
  });

  test.for([
    ["192.0.2.1:4711", "192.0.2.1"],
    ["[2001:DB8::1]:80", "2001:db8::1"],
    ["::ffff:192.0.2.1", "192.0.2.1"],
    ["unknown", "10.0.0.1"],
  ])("%s is read as %s", ([chain, address]) => expect(from("10.0.0.1", chain).address).toBe(address));

  test("whatever a client claims, it is known by the address that the proxy saw", () => {
    const claim = fc.oneof(fc.string(), fc.ipV4(), fc.constant("10.0.0.9"));
    fc.assert(fc.property(claim, (text) => from("10.0.0.1", `${text}, 192.0.2.1, 10.0.0.2`).address === "192.0.2.1"));
  });
});

describe("limits", () => {
  test("an IPv6 client is its /64", () => {
    expect(clientOf("2001:db8::1")).toBe(clientOf("2001:0db8:0:0:1:2:3:4"));
    expect(clientOf("2001:db8::1")).not.toBe(clientOf("2001:db8::1:2:3:4:5"));
    fc.assert(fc.property(fc.ipV6(), (address) => /^\d+(:\d+){3}$/.test(clientOf(address))));
  });

  test("a quota holds for each client and for all, and places come back", () => {
    const quota = new Quota(3, 1);
    const release = quota.take("a");
    expect([quota.take("a"), quota.take("a", true), quota.take("b"), quota.take("c")].map(Boolean)).toEqual([
      false,
      true,
      true,
      false,
    ]);
    release();
    expect(quota.take("c")).toBeDefined();
  });

  test("five wrong guesses are free, then one each five seconds; right ones cost nothing and forgive nothing", async () => {
    vi.useFakeTimers();
    const limiter = new GuessLimiter(() => {});
    const guess = (isRight, address = "a") => limiter.attempt(address, async () => isRight);
    for (let count = 0; count < 5; count++) expect([await guess(true), await guess(false)]).toEqual([true, false]);
    expect([await guess(true), await guess(true, "b")]).toEqual([undefined, true]);
    vi.advanceTimersByTime(5000);
    expect([await guess(false), await guess(false)]).toEqual([false, undefined]);
  });

  test("a peer is dropped after two unanswered pings, but not while we are not reading", () => {
    vi.useFakeTimers();
    const socket = Object.assign(new EventEmitter(), { ping: vi.fn(), terminate: vi.fn(), isPaused: true });
    keepAlive(socket);
    vi.advanceTimersByTime(100_000);
    socket.isPaused = false;
    socket.emit("pong");
    vi.advanceTimersByTime(59_999);
    expect([socket.ping.mock.calls.length, socket.terminate.mock.calls.length]).toEqual([7, 0]);
    vi.advanceTimersByTime(1);
    expect(socket.terminate).toHaveBeenCalled();
  });
});

describe("paths", () => {
  const pieces = fc.constantFrom("/", "/", "login", "favicon", ".", "..", "%2e", "%2f", "\\", "?", "a", ".png", "\t");
  const urls = fc
    .string({ unit: pieces, size: "small" })
    .chain((rest) => fc.constantFrom(`/${rest}`, `/login/${rest}`));
  const runs = { numRuns: 5000 };

  test("a public path means the same however it is decoded", () => {
    const isPlain = ([path]) => posix.normalize(decodeURIComponent(path)) === path;
    fc.assert(
      fc.property(urls, (url) => !isPublic(url) || isPlain(url.split("?"))),
      runs,
    );
  });

  test("a login never leads out of a proxy's prefix", () => {
    const target = (url) => new URL(`..${url}`, "https://host/app/login/login").href;
    fc.assert(
      fc.property(urls, (url) => !isSafeReturnUrl(url) || target(url).startsWith("https://host/app/")),
      runs,
    );
  });

  test.for(["/", "/a", "/a/", "/a/b/c?d=/e/"])("the way from %s to the root stays within the prefix", (url) => {
    expect(new URL(wayToRoot(url), `https://host/app${url}`).href).toBe("https://host/app/");
  });
});

describe("settings", () => {
  test("frame ancestors reach the policy", () => {
    const headers = defaultHeaders(
      loadSettings({ WEB_FRAME_ANCESTORS: "'self' https://*.example.com, http://nas:81/" }),
    );
    expect(headers["content-security-policy"]).toMatch(
      /; frame-ancestors 'self' https:\/\/\*.example.com http:\/\/nas:81$/,
    );
    expect(headers).not.toHaveProperty("x-frame-options");
  });

  test.for([
    ["WEB_FRAME_ANCESTORS", "a;script-src"],
    ["WEB_ALLOWED_ORIGINS", "*"],
    ["WEB_ALLOWED_ORIGINS", "https://example.com/path"],
    ["WEB_TRUSTED_PROXIES", "10.0.0.0/33"],
    ["WEB_BASE_PATH", "/a/../b"],
    ["WEB_AUTHENTICATION", "ture"],
    ["SECURE_CONNECTION", "2"],
  ])("%s=%s stops the container", ([name, value]) => {
    expect(() => loadSettings({ [name]: value })).toThrow(`${name} is '${value}'`);
  });

  test("a base path may be written loosely", () => {
    expect(["app", "/app/", "/"].map((path) => loadSettings({ WEB_BASE_PATH: path }).WEB_BASE_PATH)).toEqual([
      "/app",
      "/app",
      "",
    ]);
  });
});
