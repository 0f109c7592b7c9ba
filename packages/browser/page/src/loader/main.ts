// Starts the page, or says that the browser is too old for it. This alone is a classic script, built for old browsers:
// it may use no library function that is newer than ES5.
import { hasRequiredFeatures } from "./requirements.ts";

/** The build fills these in. The translations are those of this file's strings, by language. */
declare const TRANSLATIONS: Record<string, Record<string, string>>;
declare const OLDEST: Record<string, string>;

function chooseLanguage(): string {
  const named = /[?#&]lang=([^&#]*)/.exec(location.hash + location.search)?.[1] ?? "";
  const codes = [named]
    .concat(navigator.languages || navigator.language)
    .map((tag) => /^[a-z]*/.exec(tag.toLowerCase())?.[0]);
  return codes.filter((code) => Object.keys(TRANSLATIONS).some((known) => known === code))[0] ?? "en";
}

function sayTooOld(): void {
  const language = chooseLanguage();
  const t = (english: string): string =>
    (TRANSLATIONS[language]?.[english] ?? english).replace(/\{(\w+)\}/g, (_, name: string) => OLDEST[name] ?? "");
  const card = document.createElement("main");
  const title = document.createElement("h1");
  const advice = document.createElement("p");
  card.className = "card";
  card.style.cssText = "position: static; height: auto; margin: 16px auto";
  title.style.fontSize = "18px";
  card.appendChild(title).textContent = t("This browser is too old for this page.");
  card.appendChild(advice).textContent = t(
    "Update it. The page needs at least Chrome or Edge {chrome}, Firefox {firefox}, or Safari {safari}.",
  );
  document.documentElement.lang = language;
  document.body.textContent = "";
  document.body.appendChild(card);
}

function startPage(address: string): void {
  const onError = (event: ErrorEvent): void => {
    if (event.error instanceof SyntaxError && /\/assets\//.test(event.filename)) sayTooOld();
  };
  const script = document.createElement("script");
  script.type = "module";
  script.src = address;
  // What cannot be parsed is reported before this event.
  script.onload = () => removeEventListener("error", onError);
  addEventListener("error", onError);
  document.head.appendChild(script);
}

if (hasRequiredFeatures()) startPage(document.currentScript?.getAttribute("data-module") ?? "");
else sayTooOld();
