/** `language[_TERRITORY][.codeset][@modifier]`. The territory and the modifier keep their first character. */
export interface LocaleName {
  language: string;
  territory: string;
  codeset: string;
  modifier: string;
}

export function parseLocale(name: string): LocaleName {
  const [, language = "", territory = "", codeset = "", modifier = ""] =
    /^([^_.@]*)(_[^.@]*)?(?:\.([^@]*))?(@.*)?$/s.exec(name) ?? [];
  return { language, territory, codeset, modifier };
}

/** As glibc files it: `UTF-8` is `utf8`. */
const normalise = (codeset: string): string => codeset.toLowerCase().replace(/[^a-z0-9]/g, "");

export const isUtf8 = (name: string): boolean => normalise(parseLocale(name).codeset) === "utf8";

export function filedName(name: string): string {
  const { language, territory, codeset, modifier } = parseLocale(name);
  return `${language}${territory}${codeset && `.${normalise(codeset)}`}${modifier}`;
}

/** The language in a name as people write it: `pt-br` gives `pt_BR`. Undefined if there is none. */
export function languageOf(name: string): string | undefined {
  const [, language, territory, modifier = ""] =
    /^([a-z]{2,3})(?:[_-]([a-z]{2}))?(?:\.[\w-]*)?(?:@euro|(@[a-z]+))?$/i.exec(
      name.replace(/^["'\s]+|["'\s]+$/g, ""),
    ) ?? [];
  return language && `${language.toLowerCase()}${territory ? `_${territory.toUpperCase()}` : ""}${modifier}`;
}

/** The same language in UTF-8. */
export const inUtf8 = (name: string): string | undefined => languageOf(name)?.replace(/(?=@)|$/, ".UTF-8");
