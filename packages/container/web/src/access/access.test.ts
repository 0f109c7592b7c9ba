import { EventEmitter } from "node:events";
import { posix } from "node:path";
import { loadSettings } from "@baseimage-gui/settings";
import fc from "fast-check";
import { afterEach, describe, expect, test, vi } from "vitest";
import { isSafeReturnUrl } from "../login/cookies.ts";
import { defaultHeaders } from "./headers.ts";
import { isPublic, wayToRoot } from "./paths.ts";
import { keepAlive } from "./sockets.ts";

afterEach(() => vi.useRealTimers());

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
