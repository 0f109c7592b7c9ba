import fc from "fast-check";
import { expect, test } from "vitest";
import { flattenMenu } from "./menu.ts";

test("a menu becomes a list, without what is hidden", () => {
  const speed = [4, { label: "Speed", enabled: false }, [[5, { label: "Fast" }, []]]];
  const entries = [
    [1, { label: "_Open a__b" }, []],
    [2, { type: "separator" }, []],
    [3, { label: "Secret", visible: false }, []],
    speed,
    [6, { label: "Mute", "toggle-type": "checkmark", "toggle-state": 1 }, []],
  ];
  expect(flattenMenu([0, {}, entries])).toEqual([
    { id: 1, label: "Open a_b", depth: 0, canChoose: true },
    { id: 4, label: "Speed", depth: 0, canChoose: false },
    { id: 5, label: "Fast", depth: 1, canChoose: false },
    { id: 6, label: "Mute", depth: 0, canChoose: true, isChecked: true },
  ]);
});

test("whatever a program sends gives a short list of short labels", () => {
  const { node } = fc.letrec((tie) => ({
    node: fc.oneof(
      { maxDepth: 3 },
      fc.jsonValue({ maxDepth: 1 }),
      fc.tuple(fc.nat(), fc.record({ label: fc.string({ size: "large" }) }), fc.array(tie("node"))),
    ),
  }));
  const flood = [0, {}, Array(5000).fill([1, { label: "x".repeat(999) }, []])];
  const holds = (layout) => {
    const entries = flattenMenu(layout);
    expect(entries.length).toBeLessThanOrEqual(200);
    expect(entries.filter(({ label, id }) => label.length > 200 || !Number.isInteger(id))).toEqual([]);
  };
  fc.assert(fc.property(node, holds), { examples: [[flood]] });
});
