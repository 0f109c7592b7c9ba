import { loadSettings } from "@baseimage-gui/settings";
import { expect, test } from "vitest";
import { findOpenDoors } from "./open-doors.ts";

const SHUT = { WEB_AUTHENTICATION: "1", VNC_LISTENING_PORT: "-1" };
const said = (environment, hasVncPassword = false) =>
  findOpenDoors(loadSettings(environment), hasVncPassword)
    .map((warning) => Object.values(warning).join(" "))
    .join("\n");

test.each(["0.0.0.0/0", "::/0", "128.0.0.0/1", "::ffff:0:0/96", "2000::/3", "::/64"])("%s is too wide", (range) => {
  expect(said({ ...SHUT, WEB_TRUSTED_PROXIES: `10.0.0.1, ${range}` })).toContain(`WEB_TRUSTED_PROXIES has ${range}`);
});

test("private networks, and a closed container, get no warning", () => {
  const WEB_TRUSTED_PROXIES = "10.0.0.0/8 172.16.0.0/12 fc00::/7 ::1 2001:db8::/32 ::ffff:10.0.0.0/104";
  expect(said({ ...SHUT, WEB_TRUSTED_PROXIES })).toBe("");
  expect(said({}, true)).toBe("");
  expect(said({ OPEN_ACCESS: "1" })).toBe("");
});

test.each([
  [{ OPEN_ACCESS: "1", WEB_LOCALHOST_ONLY: "1" }, false, /VNC PORT 5900 IS OPEN.*OPEN_ACCESS/],
  [{ OPEN_ACCESS: "1", WEB_AUTHENTICATION: "1" }, false, /VNC PORT 5900 IS OPEN.*OPEN_ACCESS/],
  [{ ...SHUT, WEB_FRAME_ANCESTORS: "*" }, false, /Any site can show/],
])("%o is named", (environment, hasVncPassword, pattern) => expect(said(environment, hasVncPassword)).toMatch(pattern));
