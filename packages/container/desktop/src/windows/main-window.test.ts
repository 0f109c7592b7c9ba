import fc from "fast-check";
import { expect, test } from "vitest";
import { parseSelection, toAttributes } from "./main-window.ts";

const attributes = (text, path = "selection.xml") => toAttributes(parseSelection(text, path).criteria);

test.each([
  ["<GroupName>g</GroupName>", 'groupname="g"'],
  ["<Type> Normal </Type>\n<!-- <Name>no</Name> -->\n<Role>a*</Role>", 'type="normal" role="a*"'],
  ["<Title>$& &amp; &#x41; &odd;</Title>", 'title="$&#38; &#38; A &#38;odd;"'],
  ["<Title>Editor<Title>\n<Type>normal</Type>", 'type="normal" title="Editor"'],
  ["<Class>c\n<Name>n</Nmae>\n<Role>r<Role>", 'class="c" name="n" role="r"'],
  ["<Title>a<Title>\n<Title>b</Title>\n<Class>c</Class>", 'title="a" class="c"'],
  ["", 'type="normal"'],
  ["<Type>huge</Type><Class>c</Class>", 'class="c"'],
])("%j selects %s", (text, expected) => {
  expect(attributes(text)).toBe(expected);
});

test("only a JWM file loses its anchors", () => {
  expect(attributes("<Name>^a$</Name>", "selection.jwmrc")).toBe('name="a"');
  expect(attributes("<Name>^a$</Name>")).toBe('name="^a$"');
});

test("whatever the file holds, the result is attributes and nothing else", () => {
  const pieces = fc.constantFrom(
    "<Title>",
    "</Title>",
    "<Class>",
    "</Class>",
    '"',
    "<",
    "/>",
    "&",
    "&#0;",
    "&#xd800;",
    "&#999999;",
    "\n",
    "a",
    "<!--",
    "-->",
  );
  fc.assert(
    fc.property(fc.array(pieces, { size: "medium" }), (parts) => {
      expect(attributes(parts.join(""))).toMatch(/^([a-z]+="([^"<&\p{Cc}\p{Cs}]|&#\d\d;)+" ?)+$/u);
    }),
  );
});
