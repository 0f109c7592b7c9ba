import { loadSettings } from "@baseimage-gui/settings";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { TrustedProxies } from "./proxies.ts";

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
