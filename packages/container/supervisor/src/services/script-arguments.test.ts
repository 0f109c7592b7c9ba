import fc from "fast-check";
import { expect, test } from "vitest";
import { usesArguments } from "./script-arguments.ts";

const USES = [
  'exec mousepad "$@"',
  "exec mousepad $*",
  'exec viewer "${1:-/config}"',
  'exec env A="it\'s" editor "$@" --title "that\'s"',
  'for file; do editor "$file"; done',
  ". /opt/app/launch.sh",
  'main() {\n  exec editor "$@"\n}\nmain "$@"',
  'exec editor --colour "#fff" "$@"',
];
const IGNORES = [
  "exec mousepad",
  '# exec mousepad "$@"',
  'exec xterm # it\'s without "$@"',
  "size=$(xdpyinfo | awk '{ print $2 }')",
  'log() { echo "$1"; }',
  'log() {\n  echo "$@"\n}',
  'echo "\\$1" \\$2 "$HOME" $$',
];

test("a script uses its arguments if any of its lines does", () => {
  const lines = fc.array(fc.constantFrom(...IGNORES), { maxLength: 6 });
  const first = fc.constantFrom("#!/bin/sh", "#!/usr/bin/env bash", "#!/bin/bash -e", "");
  fc.assert(
    fc.property(first, lines, fc.constantFrom(...USES), lines, (start, before, use, after) => {
      expect(usesArguments([start, ...before, use, ...after].join("\n"))).toBe(true);
      expect(usesArguments([start, ...before, ...after].join("\n"))).toBe(false);
    }),
    { seed: 1, numRuns: 500 },
  );
});

test("what is no shell script is taken to use them", () => {
  expect(usesArguments("#!/usr/bin/python3\nimport app")).toBe(true);
  expect(usesArguments("\x7fELF\0\0")).toBe(true);
});
