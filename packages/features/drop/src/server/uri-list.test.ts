import { unescapeBuffer } from "node:querystring";
import fc from "fast-check";
import { expect, test } from "vitest";
import { uriList } from "./uri-list.ts";

test("any bytes come back from the list, one path a line", () => {
  const path = fc.uint8Array().map((bytes) => Buffer.concat([Buffer.from("/"), bytes]));
  fc.assert(
    fc.property(fc.array(path), (paths) => {
      const text = uriList(paths).toString();
      expect(text).toMatch(/^(file:\/\/\/[\w/.~%-]*\r\n)*$/);
      const lines = text.split("\r\n").slice(0, -1);
      expect(lines.map((line) => unescapeBuffer(line.slice("file://".length)))).toEqual(paths);
    }),
  );
});
