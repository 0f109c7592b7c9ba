import { expect, test } from "vitest";
import { isPlainLocalhost } from "./plain-cookies.ts";

const host = "localhost:5800";

test.for([
  { host },
  { host: "127.0.0.1" },
  { host: "[::1]:5800", origin: "http://[::1]:5800" },
  { host: "notes-3f.localhost:5800", "x-forwarded-proto": "http" },
])("%j gets plain cookies, unless its connection is encrypted", (headers) => {
  expect(isPlainLocalhost({ headers, socket: {} })).toBe(true);
  expect(isPlainLocalhost({ headers, socket: { encrypted: true } })).toBe(false);
});

test.for([
  {},
  { host: "nas:5800" },
  { host: "localhost.example.com" },
  { host: "127.0.0.1.example.com" },
  { host, origin: "https://localhost:5800" },
  { host, origin: "http://example.com" },
  { host, origin: "null" },
  { host, "x-forwarded-proto": "https" },
  { host, forwarded: "for=192.0.2.1;proto=https" },
  { host, "x-forwarded-host": "example.com" },
])("%j gets none", (headers) => {
  expect(isPlainLocalhost({ headers, socket: {} })).toBe(false);
});
