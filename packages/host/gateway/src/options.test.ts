import fc from "fast-check";
import { afterEach, expect, test, vi } from "vitest";
import { checkOptions, OPTIONS, parseApps, readOptions } from "./options.ts";

function read(flags) {
  const options = { ...readOptions(OPTIONS, (name) => flags[name]), environment: {} };
  checkOptions(options);
  return options;
}
afterEach(() => vi.unstubAllEnvs());

test("values are taken as people write them, and a flag wins over a variable", () => {
  vi.stubEnv("GATEWAY_MAX_DESKTOPS", ' "7"\r\n');
  vi.stubEnv("GATEWAY_IDLE", "1");
  expect(read({ idle: "1.5H", memory: "512Mi", cpus: "0.5" })).toMatchObject({
    "max-desktops": 7,
    idle: 5400,
    memory: 2 ** 29,
    cpus: 500,
  });
});

const OIDC = { "oidc-issuer": "https://id.example", "oidc-client-id": "x" };
test.each([
  [{ idle: "soon" }, "--idle is 'soon'"],
  [{ memory: "512" }, "--memory is '512'"],
  [{ url: "http://desktops.example" }, "--url is"],
  [{ url: "https://192.0.2.1" }, "--url is"],
  [{ url: "https://example.org/desktops" }, "--url is"],
  [{ url: "https://example.org" }, "nothing provides TLS"],
  [{ listen: "0.0.0.0:80" }, "without TLS"],
  [{ "user-header": "Remote-User" }, "No proxy is trusted"],
  [OIDC, "No rule says who may enter"],
  [{ ...OIDC, "oidc-issuer": "http://id.example", "allow-users": "*" }, "--oidc-issuer is"],
  [{ "allow-groups": "staff" }, "OpenID Connect only"],
])("%j stops the gateway", (flags, message) => expect(() => read(flags)).toThrow(message));

test("so does a misspelt variable", () => {
  vi.stubEnv("GATEWAY_ALLOW_GROUP", "staff");
  expect(() => read({})).toThrow("GATEWAY_ALLOW_GROUP is no setting");
});

test("any text gives a value, or an error that names the option", () => {
  fc.assert(
    fc.property(fc.constantFrom(...Object.keys(OPTIONS)), fc.string(), (name, text) => {
      try {
        expect(readOptions(OPTIONS, (asked) => (asked === name ? text : undefined))[name]).not.toBeNaN();
      } catch ({ message }) {
        expect(message).toContain(`--${name} is`);
      }
    }),
  );
});

test("an image's details are read, and two with one id are refused", () => {
  expect(parseApps(["a/b:1, name=Edit, view = more"])).toEqual([
    { id: "b", image: "a/b:1", name: "Edit, view = more" },
  ]);
  expect(() => parseApps(["a,colour=red"])).toThrow("is not an image with its details");
  expect(() => parseApps(["one/app", "two/app"])).toThrow("Two images have the id app");
});
