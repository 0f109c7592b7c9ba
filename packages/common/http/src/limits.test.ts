import fc from "fast-check";
import { afterEach, expect, test, vi } from "vitest";
import { clientOf, GuessLimiter, Quota } from "./limits.ts";

afterEach(() => vi.useRealTimers());

test("an IPv6 client is its /64", () => {
  expect(clientOf("2001:db8::1")).toBe(clientOf("2001:0db8:0:0:1:2:3:4"));
  expect(clientOf("2001:db8::1")).not.toBe(clientOf("2001:db8::1:2:3:4:5"));
  fc.assert(fc.property(fc.ipV6(), (address) => /^\d+(:\d+){3}$/.test(clientOf(address))));
});

test("a quota holds for each client and for all, and places come back", () => {
  const quota = new Quota(3, 1);
  const release = quota.take("a");
  expect([quota.take("a"), quota.take("a", true), quota.take("b"), quota.take("c")].map(Boolean)).toEqual([
    false,
    true,
    true,
    false,
  ]);
  release();
  expect(quota.take("c")).toBeDefined();
});

test("five wrong guesses are free, then one each five seconds; right ones cost nothing and forgive nothing", async () => {
  vi.useFakeTimers();
  const limiter = new GuessLimiter(() => {});
  const guess = (isRight, address = "a") => limiter.attempt(address, async () => isRight);
  for (let count = 0; count < 5; count++) expect([await guess(true), await guess(false)]).toEqual([true, false]);
  expect([await guess(true), await guess(true, "b")]).toEqual([undefined, true]);
  vi.advanceTimersByTime(5000);
  expect([await guess(false), await guess(false)]).toEqual([false, undefined]);
});
