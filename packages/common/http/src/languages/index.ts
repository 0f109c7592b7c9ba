// For the pages that a server writes by itself, which have no script.
import type { IncomingMessage } from "node:http";
import { chooseLanguage, type Language, languageOf } from "@baseimage-gui/protocol";
import de from "./de.json" with { type: "json" };
import es from "./es.json" with { type: "json" };
import fr from "./fr.json" with { type: "json" };
import ja from "./ja.json" with { type: "json" };
import pt from "./pt.json" with { type: "json" };
import ru from "./ru.json" with { type: "json" };
import zh from "./zh.json" with { type: "json" };

const CATALOGUES: Record<Language, Record<string, string>> = { en: {}, de, es, fr, ja, pt, ru, zh };

export interface Translate {
  /** The string must be a literal, and be in each catalogue beside this file. `{name}` stands for that value. */
  (english: string, values?: Record<string, string | number>): string;
  language: Language;
}

function translatorTo(language: Language): Translate {
  const translate = (english: string, values: Record<string, string | number> = {}): string =>
    (CATALOGUES[language][english] ?? english).replace(/\{(\w+)\}/g, (whole, name) => `${values[name] ?? whole}`);
  return Object.assign(translate, { language });
}

/** For logs and programs. */
export const inEnglish = translatorTo("en");

const namedIn = (url = ""): Language | undefined =>
  languageOf(new URLSearchParams(/\?(.*)/s.exec(url)?.[1]).get("lang") ?? "");

/** By `?lang=`, or else by the browser's wishes, which it lists in their order. */
export function translatorFor({ url, headers }: Pick<IncomingMessage, "url" | "headers">): Translate {
  return translatorTo(namedIn(url) ?? chooseLanguage(headers["accept-language"]?.split(",") ?? []));
}

/** The target of a redirect or a link, with the `lang` of the address that leads there. */
export function keepLanguage(target: string, from: string | undefined): string {
  const language = namedIn(from);
  return language && !namedIn(target) ? `${target}${target.includes("?") ? "&" : "?"}lang=${language}` : target;
}
