export { chooseLanguage, LANGUAGES, type Language, languageOf } from "@baseimage-gui/protocol";
