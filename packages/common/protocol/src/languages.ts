export const LANGUAGES = ["en", "de", "es", "fr", "ja", "pt", "ru", "zh"] as const;
export type Language = (typeof LANGUAGES)[number];

/** Takes tags such as `pt-BR`, and locales such as `de_DE.UTF-8`. */
export const languageOf = (tag: string): Language | undefined =>
  LANGUAGES.find((language) => language === /^[a-z]*/.exec(tag.trim().toLowerCase())?.[0]);

/** The first of the viewer's wishes that we can meet. */
export const chooseLanguage = (tags: readonly string[]): Language => tags.map(languageOf).find(Boolean) ?? "en";
