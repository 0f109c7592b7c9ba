import { languageOf } from "@baseimage-gui/protocol";
import { parameter, withoutParameter } from "../parameters.ts";

/** An address without a fragment, with the `lang` of this page's own, if that has one. */
export function keepLanguage(target: string): string {
  const language = parameter("lang", languageOf);
  if (!language) return target;
  const [, path, query = ""] = /^([^?]*)(.*)/s.exec(target) ?? [];
  const rest = withoutParameter(query, "lang");
  return `${path}${rest ? `${rest}&` : "?"}lang=${language}`;
}
