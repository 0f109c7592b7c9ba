import { EventEmitter } from "node:events";
import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { endAfter } from "../login/proxy-session.ts";
import { MemoryBudget } from "./memory-budget.ts";
import { meterUnfinished, SocketPlaces } from "./socket-limits.ts";

test("the party that holds the most loses its oldest connection", () => {
  const budget = new MemoryBudget(10);
  const dropped = [];
  for (const [name, bytes] of [
    ["b1", 4],
    ["a1", 2],
    ["a2", 2],
    ["a3", 2],
    ["c1", 1],
  ]) {
    budget.open(name[0], () => dropped.push(name)).hold("kind", bytes);
  }
  expect(dropped).toEqual(["a1"]);
});

test("whatever is held and closed, what stays open is within the budget, and nothing is dropped without need", () => {
  const step = fc.tuple(fc.nat(5), fc.option(fc.nat(60)));
  fc.assert(
    fc.property(fc.array(step), (steps) => {
      const budget = new MemoryBudget(100);
      const held = new Map([0, 1, 2, 3, 4, 5].map((index) => [index, 0]));
      const total = () => [...held.values()].reduce((sum, bytes) => sum + bytes, 0);
      const drop = (index) => {
        expect(total()).toBeGreaterThan(100);
        held.delete(index);
      };
      const accounts = [...held.keys()].map((index) => budget.open(`${index % 3}`, () => drop(index)));
      for (const [index, bytes] of steps) {
        if (bytes === null) accounts[index].close(held.delete(index));
        else if (held.has(index)) held.set(index, bytes);
        accounts[index].hold("kind", bytes ?? 1);
        expect(total()).toBeLessThanOrEqual(100);
      }
    }),
  );
});

test("pongs count only while they keep a part of a message in memory", () => {
  const [socket, transport, hold] = [new EventEmitter(), new EventEmitter(), vi.fn()];
  transport.on("data", (_, event) => socket.emit(event, Buffer.alloc(4)));
  meterUnfinished(socket, transport, hold);
  for (const [length, event] of [
    [10, "pong"],
    [1000, "pong"],
    [10, "pong"],
    [1, "message"],
  ]) {
    transport.emit("data", Buffer.alloc(length), event);
  }
  expect(hold.mock.calls.map(([, bytes]) => bytes)).toEqual([0, 1256, 1522, 0]);
});

test("a client, a link and all guests each have a limit, and room is left", () => {
  const places = new SocketPlaces();
  const fill = (address, id) =>
    Array.from({ length: 200 }, () => places.take({ address, link: id && { id } })).filter(Boolean).length;
  expect([fill("a", "one"), fill("b", "one"), fill("c", "one"), fill("c", "two"), fill("d", "two"), fill("a")]).toEqual(
    [32, 32, 0, 32, 0, 64],
  );
});

test("a socket that a proxy let in ends after the length of a login", () => {
  vi.useFakeTimers();
  const [hour, year] = [3_600_000, 8760 * 3_600_000].map((ms) => endAfter(ms, new EventEmitter()));
  vi.advanceTimersByTime(3_600_000);
  vi.useRealTimers();
  expect([hour.aborted, year.aborted]).toEqual([true, false]);
});
