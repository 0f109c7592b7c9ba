import { distance } from "fastest-levenshtein";
import type { Environment, SettingsTable } from "./setting.ts";

/** What other families of images call our variables. */
const FOREIGN_NAMES = new Map([
  ["PUID", "USER_ID"],
  ["PGID", "GROUP_ID"],
  ["TIMEZONE", "TZ"],
  ["TIME_ZONE", "TZ"],
  ["CUSTOM_USER", "WEB_AUTHENTICATION_USERNAME"],
  ["WEB_USER", "WEB_AUTHENTICATION_USERNAME"],
  ["WEB_USERNAME", "WEB_AUTHENTICATION_USERNAME"],
  ["VNCPASS", "VNC_PASSWORD"],
  ["VNCPASSWD", "VNC_PASSWORD"],
  ["WEB_PASSWORD", "WEB_AUTHENTICATION_PASSWORD"],
]);

/** Other words for ours, where they are not simply its first letters. */
const SYNONYMS: Record<string, string[]> = {
  AUTHENTICATION: ["LOGIN", "AUTHORIZATION", "AUTHENTIFICATION"],
  PASSWORD: ["PASSWD", "PWD", "PW"],
  USERNAME: ["LOGIN", "NAME"],
};

/** The same words, of which some are cut short or put another way, as in WEB_AUTH_PASS. */
function abbreviates(given: string, known: string): boolean {
  if (given.replace(/[-_.]/g, "") === known.replaceAll("_", "")) return true;
  const [words, wanted] = [given.replace("USER_NAME", "USERNAME").split(/[-_.]+/), known.split("_")];
  const fits = (full: string, word = ""): boolean =>
    word === full || (word.length >= 3 && full.startsWith(word)) || SYNONYMS[full]?.includes(word) === true;
  return wanted.length > 1 && words.length === wanted.length && wanted.every((full, index) => fits(full, words[index]));
}

const letters = (name: string): string => [...name].sort().join("");

/** The longer a name is, the more slips it can have before it is more likely another variable. */
function resembles(given: string, known: string): boolean {
  if (given === known) return true;
  if (known.length < 7 || Math.abs(given.length - known.length) > 2) return false;
  const slips = distance(given, known);
  return slips === 1 || (slips === 2 && (known.length > 10 || letters(given) === letters(known)));
}

/** The variable that names a file with this secret setting's value. */
export const fileVariableOf = (name: string): string => `${name}_FILE`;

/** The setting that a name stands for, apart from its letter case and its slips. */
export function settingMeantBy(name: string, table: SettingsTable): string | undefined {
  const [known, spelled] = [Object.keys(table), name.trim().toUpperCase()];
  return (
    known.find((candidate) => candidate === FOREIGN_NAMES.get(spelled) || abbreviates(spelled, candidate)) ??
    known.find((candidate) => resembles(spelled, candidate))
  );
}

/** Other images' ways to name a file in place of a value. */
const FILE_MARK = /[-_.]*(FILE|PATH)\s*$|^\s*FILE_+/i;

export interface NearMiss {
  given: string;
  meant: string;
  /** It would be a file's path, and not the value. */
  isFile: boolean;
}

export function findNearMisses(table: SettingsTable, environment: Environment): NearMiss[] {
  const fileVariables = Object.keys(table).flatMap((name) => (table[name]?.secret ? fileVariableOf(name) : []));
  return Object.entries(environment).flatMap(([given, value]) => {
    const isKnown = Object.hasOwn(table, given) || fileVariables.includes(given);
    if (isKnown || given.startsWith("SUP_GROUP_IDS_INTERNAL_") || !value) return [];
    const meant = settingMeantBy(given, table);
    if (meant) return environment[meant] === value ? [] : { given, meant, isFile: false };
    const inFile = FILE_MARK.test(given) && settingMeantBy(given.replace(FILE_MARK, ""), table);
    return inFile && table[inFile]?.protects ? { given, meant: inFile, isFile: true } : [];
  });
}

/** The name that `given` is most likely a slip for, if any is near. */
export function closestName(given: string, names: string[]): string | undefined {
  const slips = (name: string): number => distance(given.toLowerCase(), name.toLowerCase());
  return names.filter((name) => slips(name) <= 2).sort((a, b) => slips(a) - slips(b))[0];
}
