import { expect, test } from "vitest";
import { cookieOf, setCookie } from "./cookies.ts";

const SAFARI = "Mozilla/5.0 (Macintosh) AppleWebKit/605.1.15 (KHTML, like Gecko) Version/18.0 Safari/605.1.15";
const CHROME = "Mozilla/5.0 (X11) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/130.0.0.0 Safari/537.36";

test.for([
  [SAFARI, "localhost:5800", true],
  [SAFARI, "desktops.example.org", false],
  [CHROME, "localhost:5800", false],
])("only Safari on localhost is given a cookie without the prefix, and believed: %s at %s", ([browser, host, is]) => {
  const request = { socket: {}, headers: { host, "user-agent": browser, cookie: "gateway-session_plain=a" } };
  const lines = setCookie(request, "session", "a", Date.now() + 1000);
  expect(lines[0]).toMatch(/^__Host-gateway-session=a;.* Secure/);
  expect(lines.slice(1)).toEqual(is ? ["gateway-session_plain=a; Max-Age=1; Path=/; HttpOnly; SameSite=Lax"] : []);
  expect(cookieOf(request, "session")).toBe(is ? "a" : undefined);
});
