// Random Unicode, mixed with clicks and lock keys, into real editors by each way in. The saved file is the judge.
import fc from "fast-check";
import { beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { readyContainer } from "../support/container.ts";
import "../support/seed.ts";
import { API, callApi, callMcp, toolCall } from "../viewer/support.ts";
import { openEditor } from "./editors.ts";
import { connect } from "./pages.ts";

let container;

beforeAll(async () => {
  container = await readyContainer({ env: { ...API, DISPLAY_WIDTH: 1000, DISPLAY_HEIGHT: 700 } });
});

const range = (first, last) => fc.integer({ min: first, max: last }).map((point) => String.fromCodePoint(point));
/** Qt's editors save other spaces as plain ones, and X's Compose table makes two letters of a few ligatures. */
const isKeptByEditors = (character) =>
  /[\p{L}\p{N}\p{P}\p{S} ]/u.test(character) && !/[\ufef5-\ufefc\ufffc]/.test(character);
const character = fc
  .oneof(
    ...[range(0x20, 0x7e), range(0xa1, 0x17f), range(0x370, 0x45f), range(0x2010, 0x27ff), range(0xa1, 0x1faff)],
    fc.constantFrom(..."ßÿµœŒςıİǅ‰‥⟨⟩€＠﹐"),
  )
  .filter(isKeptByEditors);
const text = fc.string({ unit: character, minLength: 1, maxLength: 16, size: "max" });
const lock = fc.constantFrom(undefined, "Caps_Lock", "Num_Lock");
/** Each goes on a line of its own, at the top and at the bottom in turn. */
const lines = fc.array(fc.record({ text, lock, isKeyed: fc.boolean(), hasCapsLock: fc.boolean() }), {
  minLength: 4,
  maxLength: 10,
  size: "max",
});

/** Beside the end of the first line, and below the last one. */
const PLACES = { GTK: { x: 800, y: 36 }, Qt: { x: 800, y: 100 } };
const BELOW = { x: 800, y: 640 };
const FIRST_LINES = "top\nend";

async function byPage() {
  const page = await connect(`${container.url}?resize=scale`);
  const devtools = await page.context().newCDPSession(page);
  /** The browser's automation cannot switch Caps Lock on. */
  const pressKeys = (keys, modifierCapsLock) =>
    page.locator(".sink").evaluate(
      (sink, [all, init]) => {
        for (const key of all) {
          for (const type of ["keydown", "keyup"]) sink.dispatchEvent(new KeyboardEvent(type, { ...init, key }));
        }
      },
      [keys, { code: "KeyQ", modifierCapsLock, cancelable: true }],
    );
  return {
    key: (name) => page.keyboard.press(name.replace("_", "").replace("Up", "ArrowUp")),
    click: ({ x, y }) => page.mouse.click(x, y),
    // A browser reports no key for a character that takes two units.
    type: ({ text, isKeyed, hasCapsLock }) =>
      isKeyed && text.length === [...text].length
        ? pressKeys([...text], hasCapsLock)
        : devtools.send("Input.insertText", { text }),
  };
}

const byCalls = (call) => () => ({
  key: (key) => call("key", { key }),
  click: (place) => call("click", place),
  type: ({ text }) => call("type", { text }),
});

const WAYS = {
  "the page": byPage,
  "the API": byCalls(async (name, args) => expect((await callApi(container, name, args)).status).toBe(204)),
  MCP: byCalls(async (name, args) => {
    const { status, text } = await callMcp(container, toolCall(name, args));
    expect([status, text]).toEqual([200, expect.not.stringMatching(/error/i)]);
  }),
};

describe.each(["GTK", "Qt"])("in %s", (toolkit) => {
  test.each(Object.keys(WAYS))("what is typed through %s is what is saved", async (way) => {
    const { key, click, type } = await WAYS[way]();
    const editor = await openEditor(container, toolkit, key);
    onTestFinished(editor.close);
    const property = fc.asyncProperty(lines, async (all) => {
      await key("Control+a");
      await type({ text: FIRST_LINES });
      const [upper, lower] = [[], []];
      for (const [at, line] of all.entries()) {
        const isUpper = at % 2 === 0;
        await click(isUpper ? PLACES[toolkit] : BELOW);
        for (const name of isUpper ? ["Enter"] : ["Home", "Enter", "Up"]) await key(name);
        if (line.lock) await key(line.lock);
        await type(line);
        if (isUpper) upper.unshift(line.text);
        else lower.push(line.text);
      }
      await click(BELOW);
      await editor.expectText(["top", ...upper, ...lower, "end"].join("\n"));
    });
    await fc.assert(property, {
      numRuns: Number(process.env.TYPING_RUNS ?? (way === "the page" ? 3 : 1)),
      endOnFailure: true,
    });
  });
});
