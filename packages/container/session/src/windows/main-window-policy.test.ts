import fc from "fast-check";
import { expect, test } from "vitest";
import { MainWindowPolicy, VACANCY_MS } from "./main-window-policy.ts";

const window = (id, area, more = {}) => ({ id, area, pid: id, canFill: true, fills: true, hasOwner: false, ...more });

/** Each step is a time, the windows at that time, and when the user last did something. */
function mainAfter(...steps) {
  const policy = new MainWindowPolicy(true);
  const roles = steps.map(([now, windows, inputAt = -1]) => policy.assignRoles(windows, { now, inputAt })).at(-1);
  return [...roles].find(([, role]) => role !== "other")?.[0];
}

const [tip, terminal, editor] = [window(1, 20_000), window(2, 153_000), window(3, 600_000)];

test.each([
  ["a second window of the same size", 2, [0, [terminal]], [100, [terminal, window(4, 153_000)]]],
  ["another program's larger window", 2, [0, [terminal]], [100, [terminal, editor]]],
  ["a notice, then the real window", 3, [0, [tip]], [20_000, [tip, editor]]],
  ["both at once", 3, [0, [tip, editor]]],
  ["a program's own larger window", 3, [0, [terminal]], [500, [terminal, { ...editor, pid: 2 }], 400]],
  ["large preferences that the user opens", 1, [0, [tip]], [9000, [tip, editor], 8900]],
  ["a splash of fixed size", 2, [0, [{ ...tip, canFill: false }]], [100, [{ ...tip, canFill: false }, terminal]]],
  ["a window that has an owner", 1, [0, [tip]], [100, [tip, { ...editor, hasOwner: true }]]],
  ["the main window closed", 2, [0, [editor, tip, terminal]], [9, [tip, terminal]], [9 + VACANCY_MS, [tip, terminal]]],
  ["the main window made anew", 4, [0, [editor, terminal]], [9, [terminal]], [99, [terminal, window(4, 600_000)]]],
  [
    "back from the tray",
    3,
    [0, [editor, terminal]],
    [9, [terminal]],
    [5000, [terminal]],
    [9e4, [terminal, editor], 9e4],
  ],
])("%s: the main window is %i", (_, id, ...steps) => expect(mainAfter(...steps)).toBe(id));

const candidate = fc.record({
  id: fc.integer({ min: 1, max: 6 }),
  pid: fc.option(fc.nat(2), { nil: undefined }),
  area: fc.option(fc.nat(2_000_000), { nil: undefined }),
  canFill: fc.boolean(),
  fills: fc.boolean(),
  hasOwner: fc.boolean(),
});
const history = fc.array(
  fc.tuple(fc.nat(5000), fc.nat(5000), fc.uniqueArray(candidate, { selector: ({ id }) => id }), fc.nat(20)),
  { minLength: 1 },
);

test("whatever came before, there is soon one main window, and none stays small and bare", () => {
  const holds = (onlyOne, steps) => {
    const policy = new MainWindowPolicy(onlyOne);
    let now = 0;
    for (const [gap, idle, windows, reused] of steps) {
      now += gap;
      policy.forget(reused);
      const roles = [...policy.assignRoles(windows, { now, inputAt: now - idle }).values()];
      expect(roles.filter((role) => role !== "other").length).toBeLessThanOrEqual(onlyOne ? 1 : windows.length);
    }
    const windows = steps.at(-1)[2];
    let roles;
    for (let look = 0; look < 15; look++) roles = policy.assignRoles(windows, { now: now + look * 100, inputAt: 0 });
    const mains = windows.filter(({ id }) => roles.get(id) !== "other");
    expect(mains.length).toBe(onlyOne ? Number(windows.some(({ hasOwner }) => !hasOwner)) : windows.length);
    for (const { id, fills, canFill } of mains) expect(roles.get(id)).toBe(fills && canFill ? "full" : "framed");
    expect(policy.isWaiting).toBe(false);
  };
  fc.assert(fc.property(fc.boolean(), history, holds));
});
