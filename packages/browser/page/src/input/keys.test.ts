import { expect, test } from "vitest";
import { translate } from "./keys.ts";

const PLAIN = { ctrlKey: false, shiftKey: false, altKey: false, metaKey: false };

test.each([
  ["ы", "KeyS", { ctrlKey: true }, "s"],
  ["Ы", "KeyS", { ctrlKey: true, shiftKey: true }, "S"],
  ["Ы", "KeyS", { ctrlKey: true, capsLock: true }, "S"],
  ["ы", "KeyS", { ctrlKey: true, shiftKey: true, capsLock: true }, "s"],
  ["z", "KeyZ", { metaKey: true, shiftKey: true, isApple: true }, "Z"],
  ["z", "KeyY", { ctrlKey: true }, "z"],
  ["х", "BracketLeft", { ctrlKey: true }, "["],
  ["Б", "Comma", { ctrlKey: true, shiftKey: true }, "<"],
  ["ö", "Semicolon", { ctrlKey: true }, "ö"],
  ["€", "KeyE", { ctrlKey: true, altKey: true }, "€"],
  ["ы", "KeyS", {}, "ы"],
])("%s on %s with %o is sent as %s", (key, code, { isApple = false, capsLock = false, ...held }, sent) => {
  expect(translate({ key, code, ...PLAIN, ...held }, isApple, capsLock).key).toBe(sent);
});
