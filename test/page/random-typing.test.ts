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

/** Qt drops characters that are newer than its tables, so these blocks are old and full. */
const BLOCKS = {
  ...{ ascii: [0x20, 0x7e], latin: [0xa1, 0x24f], combining: [0x300, 0x36f], greek: [0x3a3, 0x3ff] },
  ...{ cyrillic: [0x400, 0x481], armenian: [0x561, 0x586], hebrew: [0x5d0, 0x5ea], arabic: [0x621, 0x64a] },
  ...{ thai: [0xe01, 0xe3a], punctuation: [0x2030, 0x205e], symbols: [0x2190, 0x23cf], kana: [0x3041, 0x3096] },
  ...{ han: [0x4e00, 0x9fa5], hangul: [0xac00, 0xd7a3], fullWidth: [0xff01, 0xff9f], emoji: [0x1f600, 0x1f64f] },
};
const inBlock = ([min, max]) => fc.integer({ min, max }).map((point) => String.fromCodePoint(point));
const character = fc.oneof(
  { arbitrary: inBlock(BLOCKS.ascii), weight: 4 },
  { arbitrary: fc.constantFrom(..."ßÿµœŒςıİǅ‰‥⟨⟩€＠﹐΅"), weight: 3 },
  ...Object.values(BLOCKS).map(inBlock),
);
const text = fc.string({ unit: character, minLength: 1, maxLength: 16, size: "max" });
const lock = fc.constantFrom(undefined, "Caps_Lock", "Num_Lock");
const line = fc.record({ text, lock, isKeyed: fc.boolean(), hasCapsLock: fc.boolean() });
/** They go to the top and to the bottom in turn. Two clicks at one place would be a double click. */
const lines = fc.array(fc.tuple(line, line), { minLength: 2, maxLength: 5 }).map((pairs) => pairs.flat());

/** Beside the end of the first line, and below the last one. */
const FIRST_LINE = { GTK: { x: 800, y: 36 }, Qt: { x: 800, y: 100 } };
const BELOW = { x: 800, y: 640 };

async function byPage() {
  const page = await connect(`${container.url}?resize=scale`);
  const devtools = await page.context().newCDPSession(page);
  /** The browser's automation cannot switch Caps Lock on. */
  const pressKeys = (keys, modifierCapsLock) =>
    page.locator(".sink").evaluate(
      (sink, [all, init]) => {
        for (const key of all) {
          const fire = (type) => sink.dispatchEvent(new KeyboardEvent(type, { ...init, key }));
          if (fire("keydown")) document.execCommand("insertText", false, key);
          fire("keyup");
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
      await type({ text: "top\nend" });
      const [upper, lower] = [[], []];
      for (const [at, line] of all.entries()) {
        const isUpper = at % 2 === 0;
        await click(isUpper ? FIRST_LINE[toolkit] : BELOW);
        for (const name of isUpper ? ["Enter"] : ["Home", "Enter", "Up"]) await key(name);
        if (line.lock) await key(line.lock);
        await type(line);
        if (isUpper) upper.unshift(line.text);
        else lower.push(line.text);
      }
      await editor.expectText(["top", ...upper, ...lower, "end"].join("\n"));
    });
    await fc.assert(property, {
      numRuns: Number(process.env.TYPING_RUNS ?? 4),
      endOnFailure: true,
    });
  });
});

test("a combination keeps its modifiers and gets no others, whatever lock is on", async () => {
  await container.sh("xev -event keyboard >/tmp/keys 2>&1 </dev/null & xdotool search --sync --name 'Event Tester'");
  await container.until("xdotool getactivewindow getwindowname | grep 'Event Tester'");
  const combinations = ["ctrl+s", "ctrl+shift+t", "ctrl+shift+1", "shift+é", "shift+Left", "KP_1", "KP_End"];
  for (const key of combinations.flatMap((each) => ["Caps_Lock", each])) await callApi(container, "key", { key });
  const log = await container.until("grep -q KP_End /tmp/keys && cat /tmp/keys");
  const [shift, control] = [1, 4];
  const presses = [...log.matchAll(/KeyPress.*?state (\w+).*?keysym \w+, (\w+)/gs)]
    .filter(([, , name]) => !/_L(ock)?$/.test(name))
    .map(([, state, name]) => [name, state & (shift | control)]);
  expect(presses).toEqual([
    ...[
      ["s", control],
      ["T", control | shift],
      ["exclam", control | shift],
      ["Eacute", shift],
    ],
    ...[
      ["Left", shift],
      ["KP_1", 0],
      ["KP_End", 0],
    ],
  ]);
  await container.sh("pkill xev");
});

test("a viewer who types under Caps Lock meanwhile changes no letter of the API's text", async () => {
  const { key, type } = await byPage();
  const editor = await openEditor(container, "GTK", key);
  onTestFinished(editor.close);
  const text = "съешь же ещё этих мягких французских булок да выпей чаю ".repeat(3);
  let isTyping = true;
  const call = callApi(container, "type", { text }).finally(() => {
    isTyping = false;
  });
  while (isTyping) await type({ text: "A", isKeyed: true, hasCapsLock: true });
  expect((await call).status).toBe(204);
  await expect.poll(async () => (await editor.read()).replaceAll("A", "")).toBe(text);
});
