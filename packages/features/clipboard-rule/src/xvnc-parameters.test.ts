import fc from "fast-check";
import { expect, test } from "vitest";
import { findBreach, parametersOf, withRule } from "./xvnc-parameters.ts";

const NAMES = ["AcceptCutText", "SetPrimary", "SendCutText", "sendprimary", "desktop", "AllowOverride"];
const list = fc.subarray(NAMES).map((names) => names.join());
const argument = fc.oneof(
  fc.tuple(fc.constantFrom("", "-", "--"), fc.constantFrom(...NAMES)).map(([dashes, name]) => [`${dashes}${name}=1`]),
  list.map((names) => [`--allowoverride=${names}`]),
  list.map((names) => ["-AllowOverride", names]),
  fc.array(fc.string()),
);

test("whatever the arguments are, the last word on each parameter keeps the rule", () => {
  const keepsRule = (given, rule) => {
    const words = withRule(given.flat(), rule);
    const values = parametersOf(rule).map((name) =>
      words.findLast((word) => word.startsWith(`-${name}=`)).slice(name.length + 2),
    );
    expect(words.slice(0, given.flat().length)).toEqual(given.flat());
    expect(findBreach(rule, values)).toBeUndefined();
  };
  fc.assert(fc.property(fc.array(argument), fc.constantFrom("in", "out", "none"), keepsRule));
});

test("the open way is left alone, and programs may change no more than before", () => {
  expect(withRule([], "in")).toEqual([
    "-SendCutText=0",
    "-SendPrimary=0",
    "-AllowOverride=desktop,AcceptPointerEvents,AcceptCutText,SetPrimary",
  ]);
  expect(withRule(["AllowOverride="], "out").at(-1)).toBe("-AllowOverride=");
  expect(withRule(["-allowoverride", "FrameRate,acceptcuttext"], "out").at(-1)).toBe("-AllowOverride=FrameRate");
});

test("a switch that is on, or that a program could turn on, is a breach", () => {
  expect(findBreach("in", ["off", "0", "desktop,AcceptCutText"])).toBeUndefined();
  expect(findBreach("in", ["on", "off", ""])).toBe("its SendCutText is on");
  expect(findBreach("in", ["0", "0", "desktop,sendcuttext"])).toContain("AllowOverride");
  expect(findBreach("none", [])).toBe("its AcceptCutText is on");
});
