import fc from "fast-check";
import { expect, test } from "vitest";
import { parseReference } from "./reference.ts";

test.each([
  ["debian", { registry: "docker.io", path: "library/debian", tag: undefined }],
  ["me/app:1.0", { registry: "docker.io", path: "me/app", tag: "1.0" }],
  ["localhost/app", { registry: "localhost", path: "app" }],
  ["[::1]:5000/a/b", { registry: "[::1]:5000", path: "a/b", tag: undefined }],
  [`a:1@sha256:${"0".repeat(64)}`, { repository: "a", tag: "1", digest: `sha256:${"0".repeat(64)}` }],
])("%s", (text, expected) => {
  expect(parseReference(text)).toMatchObject(expected);
});

test.each(["", "App", "a b", "a:", "a//b", "../a", "a?x=1", "a:-1", "a\n", "a".repeat(256)])(
  "%j is refused",
  (text) => {
    expect(() => parseReference(text)).toThrow("is not an image's name");
  },
);

test("a name comes apart into what it was made of", () => {
  const parts = fc.record({
    registry: fc.constantFrom("localhost", "registry.example", "127.0.0.1:5000"),
    path: fc.stringMatching(/^[a-z0-9]{1,8}([/._-][a-z0-9]{1,8}){0,3}$/),
    tag: fc.option(fc.stringMatching(/^\w[\w.-]{0,20}$/), { nil: undefined }),
  });
  const holds = ({ registry, path, tag }) => {
    expect(parseReference(`${registry}/${path}${tag ? `:${tag}` : ""}`)).toMatchObject({ registry, path, tag });
  };
  fc.assert(fc.property(parts, holds));
});
