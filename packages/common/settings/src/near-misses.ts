import { distance } from "fastest-levenshtein";
import { fileVariableOf } from "./secret-file.ts";
import type { Environment, SettingsTable } from "./setting.ts";
import { access } from "./tables/access.ts";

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

/** Other images' ways to name a file in place of a value, and to name a switch. */
const FILE_MARK = /[-_.]*(FILE|PATH)\s*$|^\s*FILE_+/i;
const ENABLE_MARK = /^ENABLE_|_ENABLED?$/;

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

/** The setting that a name stands for, apart from its letter case, its slips and an "enable" around it. */
export function settingMeantBy(name: string, table: SettingsTable): string | undefined {
  const known = Object.keys(table);
  const find = (spelled: string): string | undefined =>
    known.find((candidate) => candidate === FOREIGN_NAMES.get(spelled) || abbreviates(spelled, candidate)) ??
    known.find((candidate) => resembles(spelled, candidate));
  const upper = name.trim().toUpperCase();
  return find(upper) ?? (ENABLE_MARK.test(upper) ? find(upper.replace(ENABLE_MARK, "")) : undefined);
}

export interface NearMiss {
  given: string;
  meant: string;
  /** It names a file, and the setting takes only the value. */
  isFile: boolean;
  /** The setting decides who gets in, or what they get. */
  isAboutSecurity: boolean;
}

export function findNearMisses(table: SettingsTable, environment: Environment): NearMiss[] {
  const isAboutSecurity = (name: string): boolean =>
    table[name]?.protects !== undefined || (name in access && table[name]?.strict === true);
  return Object.entries(environment).flatMap(([given, value]) => {
    if (Object.hasOwn(table, given) || given.startsWith("SUP_GROUP_IDS_INTERNAL_") || !value) return [];
    const meant = settingMeantBy(given, table);
    if (meant)
      return environment[meant] === value
        ? []
        : { given, meant, isFile: false, isAboutSecurity: isAboutSecurity(meant) };
    const inFile = FILE_MARK.test(given) && settingMeantBy(given.replace(FILE_MARK, ""), table);
    if (!inFile || !isAboutSecurity(inFile)) return [];
    const isFile = !table[inFile]?.secret;
    return { given, meant: isFile ? inFile : fileVariableOf(inFile), isFile, isAboutSecurity: true };
  });
}

/** The name that `given` is most likely a slip for, if any is near. */
export function closestName(given: string, names: string[]): string | undefined {
  const slips = (name: string): number => distance(given.toLowerCase(), name.toLowerCase());
  return names.filter((name) => slips(name) <= 2).sort((a, b) => slips(a) - slips(b))[0];
}
