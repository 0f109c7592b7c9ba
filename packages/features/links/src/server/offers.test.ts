import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { KEEP_MS, MOST_OFFERS, Offers } from "./offers.ts";

vi.mock("@baseimage-gui/web", async (original) => ({ ...(await original()), warnSparingly: vi.fn() }));

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

const paths = (offers) => offers.pending.all.map(({ address }) => new URL(address).pathname);

test("a link that is opened twice is offered once, and waits from the second time until its time is up", async () => {
  const offers = new Offers();
  for (const path of ["/twice", "/once"]) await offers.open(`https://example.org${path}`);
  vi.advanceTimersByTime(KEEP_MS - 1);
  await offers.open("https://example.org/twice");
  expect(paths(offers)).toEqual(["/once", "/twice"]);
  vi.advanceTimersByTime(1);
  expect(paths(offers)).toEqual(["/twice"]);
  vi.advanceTimersByTime(KEEP_MS);
  expect(paths(offers)).toEqual([]);
});

test("beyond the limit the oldest goes, and those that are answered do not count", async () => {
  const offers = new Offers();
  const { list, settle } = offers.pending.subscribe({}, () => {});
  for (let count = 0; count < MOST_OFFERS + 2; count++) {
    await offers.open(`https://example.org/${count}`);
    if (count === 5) settle(list()[5].id);
    vi.advanceTimersByTime(1000);
  }
  expect([paths(offers).length, paths(offers)[0]]).toEqual([MOST_OFFERS, "/1"]);
});
