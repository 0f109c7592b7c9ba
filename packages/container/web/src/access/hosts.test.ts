import { loadSettings } from "@baseimage-gui/settings";
import { expect, test } from "vitest";
import { foreignHost, isPublicName } from "./hosts.ts";

const listed = (WEB_ALLOWED_HOSTS) => loadSettings({ WEB_ALLOWED_HOSTS }).WEB_ALLOWED_HOSTS;
const allowed = listed("NAS.example., https://Bücher.example:8443/ *.apps.example");

test.for([
  "nas.example",
  "Nas.Example.:5800",
  "xn--bcher-kva.example",
  "a.b.apps.example",
  "localhost:1",
  "192.0.2.1",
  "[::1]:80",
])("%s is answered", (host) => expect(foreignHost({ host }, false, allowed)).toBeUndefined());

test.for([
  "other.example",
  "nas.example.other.example",
  "apps.example",
  "myapps.example",
  "192.0.2.1.example",
  "a@nas.example",
  "app",
])("%s is not, whatever a stranger says that it forwards", (host) => {
  expect(foreignHost({ host, "x-forwarded-host": "nas.example" }, false, allowed)).toBe(host);
});

test.for([
  ["app:5800", "nas.example", undefined],
  ["192.0.2.1", "other.example", "other.example"],
  ["other.example", "nas.example", "other.example"],
  ["app", "nas.example,other.example", "other.example"],
])("from a proxy, %s for %s", ([host, forwarded, foreign]) => {
  expect(foreignHost({ host, "x-forwarded-host": forwarded }, true, allowed)).toBe(foreign);
});

test("a star allows all, and what is no name stops the container", () => {
  expect(foreignHost({ host: "other.example" }, false, listed("*"))).toBeUndefined();
  for (const value of ["nas.example/app", "nas*", "a;b"]) expect(() => listed(value)).toThrow("WEB_ALLOWED_HOSTS");
});

test.for(["nas", "NAS.:80", "nas.local", "a.b.Home.Arpa.", "fritz.box", "nas.tail1.ts.net", "192.0.2.1:1", "[::1]"])(
  "%s is no public name",
  (host) => expect(isPublicName(host)).toBe(false),
);

test.for([
  "nas.example",
  "local.example",
  "nas.local.example",
  "nas.mylan",
  "myfritz.box",
  "cats.net",
  "192.0.2.1.example",
  "a b",
])("%s is a public name", (host) => expect(isPublicName(host)).toBe(true));
