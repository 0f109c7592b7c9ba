import { execFileSync } from "node:child_process";
import fc from "fast-check";
import { expect, test } from "vitest";
import { shellQuote } from "./environment/variable-store.ts";
import { parseStat } from "./processes.ts";

const anyText = fc.string({ unit: fc.constantFrom(..."a1 )(\\\n\t'\"$`é") });

test("a process's name cannot disturb its stat line", () => {
  fc.assert(
    fc.property(anyText, (name) => {
      expect(parseStat(`12 (${name}) S 34 56 78 ${"0 ".repeat(15)}9 0`)).toEqual({
        pid: 12,
        parent: 34,
        group: 56,
        session: 78,
        name,
        startedAt: 90,
      });
      expect(parseStat(`12 (${name}) Z 34 56 56 0`)).toBeUndefined();
    }),
  );
});

test("any value survives the shell", () => {
  const values = fc.sample(anyText, 200);
  const output = execFileSync("sh", ["-c", `printf '%s\\0' ${values.map(shellQuote).join(" ")}`], { encoding: "utf8" });
  expect(output.split("\0").slice(0, -1)).toEqual(values);
});
