import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { fillTemplate, maximisesMainWindows, withLauncher } from "./template.ts";

const TEMPLATE = new URL("../../../../../rootfs/gui/opt/base/etc/openbox/rc.xml.template", import.meta.url).pathname;
const edited = (expression) =>
  fillTemplate(execFileSync("sed", [expression, TEMPLATE], { encoding: "utf8" }), 'type="$&"');
const BODY = "<decor>no</decor><maximized>true</maximized><layer>below</layer>";

/** The rules between the one for all windows and the one for Yad. */
const mainRules = ({ text }) =>
  text
    .replace(/<!--.*?-->/gs, "")
    .replace(/>\s+</g, "><")
    .match(/<application .*?<\/application>/g)
    .slice(1, -1);

test.each([
  ["", [`<application type="$&">${BODY}</application>`], true],
  ['s/%MAIN_APP_WINDOW_MATCH_CRITERIAS%/class="A"/', [`<application class="A">${BODY}</application>`], false],
  ['s/@MAIN_WINDOW@/class="A"/', [`<application class="A">${BODY}</application>`], false],
  ["/%MAIN_APP_WINDOW/a <x/>", [`<application type="$&"><x/>${BODY}</application>`], true],
  ["/@MAIN_WINDOW@/a <x/>", [`<application type="$&"><x/>${BODY}</application>`], true],
  ["s/<decor>no/<decor>yes/", [`<application type="$&">${BODY.replace("no", "yes")}</application>`], true],
  ["/<!-- Main window/,/<\\/application>/d", [], false],
  ["/@MAIN_WINDOW@/,/<\\/application>/d", [], false],
])("sed '%s' leaves the rule that it means", (expression, rules, isFilled) => {
  const result = edited(expression);
  expect([mainRules(result), result.isFilled]).toEqual([rules, isFilled]);
});

test.each([
  "<application %MAIN_APP_WINDOW_MATCH_CRITERIAS%>",
  "<application @MAIN_WINDOW@>",
  "<!-- MAIN_APP_WINDOW_DEF -->",
])("%s is filled in an image's own template", (line) =>
  expect(fillTemplate(`<a>\n${line}\n</a>`, 'name="n"').text).toContain('<application name="n">'),
);

test("a rule that no longer maximises is noticed", () => {
  expect(maximisesMainWindows(edited("").text)).toBe(true);
  expect(maximisesMainWindows(edited("s/<maximized>true/<maximized>false/").text)).toBe(false);
});

test("commands get the launcher", () => {
  const xml = '<command>\n a b</command><execute>c</execute><menu id="m" execute="d"/><command></command>';
  expect(withLauncher(xml, "L")).toBe(
    '<command>\n L a b</command><execute>L c</execute><menu id="m" execute="L d"/><command></command>',
  );
});
