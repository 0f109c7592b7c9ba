import {
  type Feature,
  type Kind,
  kinds,
  type SettingsTable,
  type SettingsWith,
  whenGiven,
} from "@baseimage-gui/settings";

/** A path of a list. Quotes around it would otherwise make a rule that matches nothing. */
const listedPath: Kind<string> = {
  ...kinds.absolutePath,
  parse: (value) => kinds.absolutePath.parse(kinds.tidy(value)),
};

const pathOrKeyword: Kind<string> = {
  expects: "an absolute path, AUTO or ALL",
  parse: (value) => (/^(auto|all)$/i.test(value) ? value.toUpperCase() : listedPath.parse(value)),
};

/** In a YAML block, people put one path on a line. */
function linesOrCommas(item: Kind<string>): Kind<string[]> {
  const list = kinds.listOf(item);
  return { ...list, parse: (value) => list.parse(value.replaceAll("\n", ",")) };
}

const settings = {
  WEB_FILE_MANAGER: { summary: "Browse, upload and download files in the page.", kind: kinds.boolean, fallback: "0" },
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
} satisfies SettingsTable;

export type Values = SettingsWith<typeof settings>;

export const feature: Feature<Values> = {
  name: "file manager",
  settings,
  isOn: ({ WEB_FILE_MANAGER }) => WEB_FILE_MANAGER,
  flag: "fileManager",
};
