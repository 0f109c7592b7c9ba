import { expect, test } from "vitest";
import { withUtf8 } from "./locale.ts";

test.each([
  [{ LANG: "de_DE.UTF-8" }, {}],
  [{ LANG: "C", LC_CTYPE: "sr_RS.utf8@latin" }, {}],
  [{}, { LC_CTYPE: "C.UTF-8" }],
  [{ LANG: "de_DE.ISO-8859-1", LC_ALL: "" }, { LC_CTYPE: "C.UTF-8" }],
  [{ LANG: "en_US.UTF-8", LC_ALL: "POSIX" }, { LC_ALL: "C.UTF-8" }],
])("a shell with %j also gets %j", (environment, changes) => {
  expect(withUtf8(environment)).toEqual({ ...environment, ...changes });
});
