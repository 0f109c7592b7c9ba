import fc from "fast-check";
import { expect, test } from "vitest";
import { parseStandIn } from "./stand-in.ts";

const lines = (...choices) =>
  fc.array(fc.constantFrom(...choices)).map((all) => all.map((line) => `${line}\n`).join(""));
const idle = lines("", "  ", "# : built-in", "#!/bin/sh", "set -eu");
const busy = fc.tuple(idle, fc.constantFrom("touch /a", "  exit 0", "set -x"), idle).map((parts) => parts.join("\n"));

test("comments add nothing, and every command is kept on its side of the built-in part", () => {
  const side = fc.oneof(
    idle.map((text) => [text, false]),
    busy.map((text) => [text, true]),
  );
  fc.assert(
    fc.property(side, side, ([before, isBefore], [after, isAfter]) => {
      expect(parseStandIn(`${before}: built-in\n${after}`)).toEqual(
        isBefore || isAfter
          ? { is: "extended", before: isBefore ? before : "", after: isAfter ? `\n${after}` : "" }
          : { is: "untouched" },
      );
      expect(parseStandIn(before + after)).toEqual({ is: "replaced" });
    }),
  );
});
