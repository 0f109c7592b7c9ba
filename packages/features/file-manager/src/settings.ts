import { absolutePath, boolean, listOf, tidy, word } from "../kinds.ts";
import { whenGiven, whenOff } from "../protection.ts";
import type { Kind, SettingsTable } from "../setting.ts";

/** A path of a list. Quotes around it would otherwise make a rule that matches nothing. */
const listedPath: Kind<string> = { ...absolutePath, parse: (value) => absolutePath.parse(tidy(value)) };

const pathOrKeyword: Kind<string> = {
  expects: "an absolute path, AUTO or ALL",
  parse: (value) => (/^(auto|all)$/i.test(value) ? value.toUpperCase() : listedPath.parse(value)),
};

/** In a YAML block, people put one path on a line. */
function linesOrCommas(item: Kind<string>): Kind<string[]> {
  const list = listOf(item);
  return { ...list, parse: (value) => list.parse(value.replaceAll("\n", ",")) };
}

export const features = {
  WEB_AUDIO: { summary: "Play the application's sound in the browser.", kind: boolean, fallback: "0" },
  WEB_FILE_MANAGER: { summary: "Browse, upload and download files in the page.", kind: boolean, fallback: "0" },
  WEB_FILE_MANAGER_ALLOWED_PATHS: {
    summary: "What the file manager reaches. AUTO is /config, /storage, /output and the mounts; ALL is everything.",
    kind: linesOrCommas(pathOrKeyword),
    fallback: "AUTO",
    protects: (paths: string[]) => !paths.includes("ALL") && !paths.includes("AUTO"),
    strict: true,
  },
  WEB_FILE_MANAGER_DENIED_PATHS: {
    summary: "What the file manager never reaches, even within an allowed path.",
    kind: linesOrCommas(listedPath),
    fallback: "",
    protects: whenGiven,
    strict: true,
  },
  WEB_NOTIFICATION: {
    summary: "Show the application's notifications in the browser. Needs SECURE_CONNECTION or a trusted proxy.",
    kind: boolean,
    fallback: "0",
  },
  WEB_OPEN_LINKS: {
    summary: "Where the image has no browser, offer the links that the application opens to the viewer.",
    kind: boolean,
    fallback: "1",
    protects: whenOff,
    strict: true,
  },
  WEB_TERMINAL: { summary: "A shell in the page, as the application's user.", kind: boolean, fallback: "0" },
  WEB_TERMINAL_SHELL_PATH: { summary: "The terminal's shell.", kind: word, fallback: "/bin/sh" },
} satisfies SettingsTable;
