import { expect, test } from "vitest";
import { Warnings } from "./warnings.ts";

test("the warnings of all but the application are picked, once each", () => {
  const warnings = new Warnings();
  const lines = [
    "[init        ] WARNING: one",
    "[cont-init   ] 10-own.sh: WARNING: two",
    "[supervisor  ] ERROR: three",
    "[web         ] WARNING: four",
    "[web         ] WARNING: four",
    "[web         ] a file named WARNING: five",
    "[app         ] WARNING: six",
    "[app         ] [init        ] ERROR: seven",
  ];
  const expected = ["[init] WARNING: one", "[cont-init] 10-own.sh: WARNING: two", "[supervisor] ERROR: three"];
  expect(lines.flatMap((line) => warnings.add(line) ?? [])).toEqual([...expected, "[web] WARNING: four"]);
});

test("a flood is cut off, and that is said", () => {
  const warnings = new Warnings();
  for (let number = 0; number < 500; number++) warnings.add(`[web] WARNING: ${number}`);
  expect(warnings.all.slice(99)).toEqual(["[web] WARNING: 99", expect.stringContaining("more warnings")]);
});
