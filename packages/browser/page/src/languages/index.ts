import { parameter } from "../parameters.ts";
import { chooseLanguage, type Language, languageOf } from "./choose.ts";

type Translation = string | Partial<Record<Intl.LDMLPluralRule, string>>;
type Translations = Record<string, Translation>;
type Values = Record<string, string | number>;

const FILES: Record<Exclude<Language, "en">, () => Promise<{ default: Translations }>> = {
  de: () => import("./catalogue/de.json", { with: { type: "json" } }),
  es: () => import("./catalogue/es.json", { with: { type: "json" } }),
  fr: () => import("./catalogue/fr.json", { with: { type: "json" } }),
  ja: () => import("./catalogue/ja.json", { with: { type: "json" } }),
  pt: () => import("./catalogue/pt.json", { with: { type: "json" } }),
  ru: () => import("./catalogue/ru.json", { with: { type: "json" } }),
  zh: () => import("./catalogue/zh.json", { with: { type: "json" } }),
};

const named = parameter("lang", languageOf);
const wanted = named ?? chooseLanguage(navigator.languages);
// Every module that has strings waits for this, so that its constants are translated too.
const loaded = wanted === "en" ? undefined : await FILES[wanted]().catch(() => undefined);
const translations = new Map(Object.entries(loaded?.default ?? {}));

export const language: Language = loaded ? wanted : "en";
/** For dates and numbers. Without the parameter, the browser's own knows the viewer's region too. */
export const locale: Language | undefined = named;

const fill = (text: string, values: Values): string =>
  text.replace(/\{(\w+)\}/g, (whole, name: string) => String(values[name] ?? whole));

/** A string of the page's own. It must be a literal, and be in catalogue/en.json. `{name}` stands for that value. */
export function t(english: string, values: Values = {}): string {
  const translation = translations.get(english);
  return fill(typeof translation === "string" ? translation : english, values);
}

/** The same for a string with `{count}`. The catalogue has it under its plural. */
export function plural(count: number, one: string, other: string, values: Values = {}): string {
  const translation = translations.get(other) ?? { one, other };
  const forms: Translation = typeof translation === "string" ? { other: translation } : translation;
  const text = forms[new Intl.PluralRules(language).select(count)] ?? forms.other ?? other;
  return fill(text, { ...values, count: count.toLocaleString(locale) });
}
