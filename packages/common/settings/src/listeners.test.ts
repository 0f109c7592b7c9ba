import { expect, test } from "vitest";
import { vncListener, webListener } from "./listeners.ts";

test("the page's address follows the variables, as people write them", () => {
  expect(webListener({})).toEqual({ port: 5800, secure: false, path: "/" });
  const given = { WEB_LISTENING_PORT: '"8080"', SECURE_CONNECTION: "' Yes '", WEB_BASE_PATH: "a//b/" };
  expect(webListener(given)).toEqual({ port: 8080, secure: true, path: "/a/b/" });
  expect(webListener({ WEB_LISTENING_PORT: "-1" })).toBeNull();
});

test("nonsense gives the default", () => {
  expect(webListener({ WEB_LISTENING_PORT: "http", SECURE_CONNECTION: "maybe" })).toEqual(webListener({}));
});

test.for([
  ["", true],
  ["SSL", true],
  ["TLS", false],
  ["ssl", false],
])("with the method %j, TLS from the first byte is %s, as in the container", ([method, secure]) => {
  expect(vncListener({ SECURE_CONNECTION: "1", SECURE_CONNECTION_VNC_METHOD: method })).toEqual({ port: 5900, secure });
});
