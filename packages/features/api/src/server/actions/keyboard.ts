import { quote } from "@baseimage-gui/errors";
import { badInput, DONE } from "../answers.ts";
import { parseCombination } from "../keys.ts";
import { withScreenshot } from "./afterwards.ts";

const TEXT_LIMIT = 10_000;

export function keysymsOf(combination: string): number[] {
  const keysyms = parseCombination(combination);
  if (keysyms) return keysyms;
  const fix = 'Use characters or X keysym names, joined by +, such as "ctrl+s" or "Return".';
  throw badInput(`${quote(combination)} names no key.`, fix);
}

export const type = withScreenshot<{ text: string }>({
  name: "type",
  title: "Type text",
  description:
    "Types text into the window that has the focus, at its text cursor. A line end presses Return, but a dialog may ignore one that comes so quickly, so confirm a dialog in a call of its own. For that and for shortcuts, use key.",
  route: { method: "POST", url: "/type", response: DONE },
  properties: {
    text: {
      type: "string",
      maxLength: TEXT_LIMIT,
      description: "Any Unicode. Of the control characters, only line ends and tabs.",
    },
  },
  required: ["text"],
  effect: "changes",
  async run({ text }, call) {
    const odd = /(?![\r\n\t])[\p{Cc}\p{Cs}]/u.exec(text)?.[0];
    if (odd)
      throw badInput(
        `The text holds ${quote(odd)}, which no key types.`,
        'Use /api/key for keys. As a tool, it is "key".',
      );
    await call.input.inTurn(call, (session) => call.input.type(text, session, call.checkpoint));
    return {};
  },
});

export const key = withScreenshot<{ key: string }>({
  name: "key",
  title: "Press a key or a combination",
  description:
    'Presses and releases one key or combination in the window that has the focus, such as "Escape", "Tab", "Down", "F5" or "ctrl+shift+s".',
  route: { method: "POST", url: "/key", response: DONE },
  properties: {
    key: {
      type: "string",
      maxLength: 100,
      description: 'Characters or X keysym names, joined by +, such as "ctrl+s" or "Return".',
    },
  },
  required: ["key"],
  effect: "changes",
  async run({ key }, call) {
    const keysyms = keysymsOf(key);
    await call.input.inTurn(call, () => call.input.press(keysyms));
    return {};
  },
});
