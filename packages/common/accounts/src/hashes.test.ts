import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { matches } from "./hashes.ts";

const apacheHash = (flags, input) =>
  execFileSync("htpasswd", [`-ni${flags}`, "u"], { input })
    .toString()
    .trim()
    .slice(2);

test.for(["B", "m", "s", "2", "5"])("what htpasswd -%s makes is verified", (flag) => {
  for (const password of ["a", "pässwörd 日本語 🔑", "x:$y ".repeat(14)]) {
    const hash = apacheHash(flag, password);
    expect([matches(password, hash), matches(`${password}!`, hash)], password).toEqual([true, false]);
  }
});

test("a password in the clear, an empty hash and an endless cost match nothing", () => {
  for (const hash of ["secret", "", `$2y$31$${"a".repeat(53)}`]) expect(matches(hash, hash)).toBe(false);
});
