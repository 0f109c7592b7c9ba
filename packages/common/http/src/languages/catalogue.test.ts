import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { LANGUAGES } from "@baseimage-gui/protocol";
import { expect, test } from "vitest";
import { keepLanguage, loadLanguageFor, translatorFor } from "./index.ts";

const used = execFileSync("git", ["ls-files", "--cached", "--others", "--exclude-standard", "packages"], {
  encoding: "utf8",
})
  .split("\n")
  .filter((file) => /(?<!\.test)\.ts$/.test(file) && !file.includes("/page/"))
  .flatMap((file) => [...readFileSync(file, "utf8").matchAll(/\bt\(\s*(?:"([^"]*)"|'([^']*)')/g)])
  .map(([, double, single]) => double ?? single);
const placesIn = (text) => (text.match(/\{\w+\}/g) ?? []).sort();

test.each(LANGUAGES.filter((language) => language !== "en"))(
  "%s has every string of the servers' pages with its placeholders, and no other",
  (language) => {
    const catalogue = JSON.parse(readFileSync(new URL(`${language}.json`, import.meta.url), "utf8"));
    expect(Object.keys(catalogue).sort()).toEqual([...new Set(used)].sort());
    for (const [english, text] of Object.entries(catalogue)) expect(placesIn(text), text).toEqual(placesIn(english));
  },
);

test.for([
  ["/share?link=x&lang=ja", "de", "ログイン"],
  ["/?lang=xx", "it,fr-CH;q=0.9,de;q=0.8", "Se connecter"],
  ["/", undefined, "Log in"],
])("%s with the wishes %s reads %s", async ([url, wishes, text]) => {
  const request = { url, headers: { "accept-language": wishes } };
  await loadLanguageFor(request);
  expect(translatorFor(request)("Log in")).toBe(text);
});

test.for([
  ["./", "/logout?lang=pt-BR", "./?lang=pt"],
  ["/open/a?look", "/open/a?resize=off&lang=de", "/open/a?look&lang=de"],
  ["/open/a?lang=fr", "/?lang=de", "/open/a?lang=fr"],
  ["./", "/logout?lang=%0d%0a", "./"],
])("the way to %s from %s is %s", ([target, from, expected]) => {
  expect(keepLanguage(target, from)).toBe(expected);
});
