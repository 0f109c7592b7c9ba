import { afterEach, expect, test, vi } from "vitest";
import { hasTestPackages, wantsContainer } from "./debian-container.mjs";

afterEach(() => vi.unstubAllEnvs());

test.each([
  ['VERSION_ID="12"\nID=debian\n', true],
  ['VERSION_ID="13"\nID=debian\n', true],
  ['VERSION_ID="11"\nID=debian\n', false],
  ["VERSION_CODENAME=forky\nID=debian\n", false],
  ['VERSION_ID="24.04"\nID=ubuntu\nID_LIKE=debian\n', false],
  ['VERSION_ID="26.04"\nID=ubuntu\nID_LIKE=debian\n', false],
  ['VERSION_ID="12"\nID=raspbian\nID_LIKE=debian\n', false],
  ["", false],
])("the system %j has the tests' packages: %s", (release, expected) => {
  expect(hasTestPackages(release)).toBe(expected);
});

test("TEST_IN_CONTAINER overrules the system, and takes only 0 and 1", () => {
  const given = (value) => vi.stubEnv("TEST_IN_CONTAINER", value) && wantsContainer();
  expect([given("0"), given("1")]).toEqual([false, true]);
  expect(() => given("perhaps")).toThrow("must be 0 or 1");
});
