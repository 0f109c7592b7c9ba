import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { transformSync } from "esbuild";
import fc from "fast-check";
import { expect, test } from "vitest";
import { chooseLanguage, LANGUAGES } from "./choose.ts";

const catalogue = (language) =>
  JSON.parse(readFileSync(new URL(`catalogue/${language}.json`, import.meta.url), "utf8"));
const english = catalogue("en");
const sources = execFileSync("git", ["ls-files", "--cached", "--others", "--exclude-standard", "packages"], {
  encoding: "utf8",
})
  .split("\n")
  .filter((file) => /(?<!\.test|\.d)\.tsx?$/.test(file));
const ofPage = sources.filter((file) => /^packages\/(browser\/page\/src|features\/[^/]+\/src\/page)\//.test(file));

/** Without comments and types, with each element as a call, and each string in double quotes unless it has one. */
const plain = (file) =>
  transformSync(readFileSync(file, "utf8"), {
    loader: file.endsWith("x") ? "tsx" : "ts",
    jsx: "automatic",
    charset: "utf8",
    minifyWhitespace: true,
  }).code;
const STRING = `(?:"([^"]*)"|'([^']*)')`;
const found = (pattern) =>
  ofPage.flatMap((file) =>
    [...plain(file).matchAll(new RegExp(pattern, "g"))].map(([, double, single]) => double ?? single),
  );

test("the catalogue has every string of the page, and none that is not used", () => {
  const used = [...found(String.raw`\bt\(${STRING}`), ...found(String.raw`\bplural\([^"]+"[^"]*",${STRING}`)];
  expect(used.length).toBeGreaterThan(150);
  expect(used.filter((text) => !english.includes(text))).toEqual([]);
  expect(english.filter((text) => !used.includes(text))).toEqual([]);
});

test("no element, label or toast of the page has words that go past the catalogue", () => {
  const places = String.raw`(?:\b(?:children|label|aria-label"|title|placeholder|alt|text):\[?|\btoast\()`;
  const bare = found(places + STRING).filter((text) => /[a-z]{2}/.test(text));
  expect(bare).toEqual(["Ctrl-Alt-Del"]);
});

const placesIn = (text) => (text.match(/\{\w+\}/g) ?? []).sort();

test.each(LANGUAGES.filter((language) => language !== "en"))(
  "%s has every string, with its placeholders",
  (language) => {
    const translations = catalogue(language);
    expect(Object.keys(translations).sort()).toEqual(english.toSorted());
    for (const [text, translation] of Object.entries(translations)) {
      const forms = typeof translation === "string" ? { other: translation } : translation;
      expect(forms.other, text).toMatch(/\S/);
      expect(new Intl.PluralRules(language).resolvedOptions().pluralCategories).toEqual(
        expect.arrayContaining(Object.keys(forms)),
      );
      for (const form of Object.values(forms)) expect(placesIn(form), form).toEqual(placesIn(text));
    }
  },
);

test("the first language that we have is chosen, however its tag is written", () => {
  const foreign = fc.array(fc.constantFrom("it", "nl-BE", "fry", "est", "", "*"));
  const forms = [String, (tag) => `${tag}-XX`, (tag) => ` ${tag.toUpperCase()}_YY.UTF-8`];
  fc.assert(
    fc.property(foreign, fc.constantFrom(...LANGUAGES), fc.constantFrom(...forms), (before, language, form) => {
      expect(chooseLanguage([...before, form(language), "de"])).toBe(language);
      expect(chooseLanguage(before)).toBe("en");
    }),
  );
});
