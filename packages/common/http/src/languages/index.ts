// For the pages that a server writes by itself, which have no script.
import type { IncomingMessage } from "node:http";
import { chooseLanguage, type Language, languageOf } from "@baseimage-gui/protocol";

type Catalogue = Record<string, string>;
type Asking = Pick<IncomingMessage, "url" | "headers">;

const FILES: Record<Exclude<Language, "en">, () => Promise<{ default: Catalogue }>> = {
  de: () => import("./de.json", { with: { type: "json" } }),
  es: () => import("./es.json", { with: { type: "json" } }),
  fr: () => import("./fr.json", { with: { type: "json" } }),
  ja: () => import("./ja.json", { with: { type: "json" } }),
  pt: () => import("./pt.json", { with: { type: "json" } }),
  ru: () => import("./ru.json", { with: { type: "json" } }),
  zh: () => import("./zh.json", { with: { type: "json" } }),
};
const loaded = new Map<Language, Catalogue>();

export interface Translate {
  /** The string must be a literal, and be in each catalogue beside this file. `{name}` stands for that value. */
  (english: string, values?: Record<string, string | number>): string;
  language: Language;
}

function translatorTo(language: Language): Translate {
  const translate = (english: string, values: Record<string, string | number> = {}): string =>
    (loaded.get(language)?.[english] ?? english).replace(/\{(\w+)\}/g, (whole, name) => `${values[name] ?? whole}`);
  return Object.assign(translate, { language });
}

/** For logs and programs. */
export const inEnglish = translatorTo("en");

const namedIn = (url = ""): Language | undefined =>
  languageOf(new URLSearchParams(/\?(.*)/s.exec(url)?.[1]).get("lang") ?? "");

/** By `?lang=`, or else by the browser's wishes, which it lists in their order. */
const languageFor = ({ url, headers }: Asking): Language =>
  namedIn(url) ?? chooseLanguage(headers["accept-language"]?.split(",") ?? []);

/** A server calls this before it answers, so that it holds only its visitors' languages. Undefined if there is no wait. */
export function loadLanguageFor(request: Asking): Promise<unknown> | undefined {
  const language = languageFor(request);
  if (language === "en" || loaded.has(language)) return undefined;
  return FILES[language]().then((file) => loaded.set(language, file.default));
}

export const translatorFor = (request: Asking): Translate => translatorTo(languageFor(request));

/** The target of a redirect or a link, with the `lang` of the address that leads there. */
export function keepLanguage(target: string, from: string | undefined): string {
  const language = namedIn(from);
  return language && !namedIn(target) ? `${target}${target.includes("?") ? "&" : "?"}lang=${language}` : target;
}
