import type { Explanation } from "@baseimage-gui/errors";
import { quote } from "@baseimage-gui/errors";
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

export function findNearMisses(table: SettingsTable, environment: Environment): Explanation[] {
  const known = Object.keys(table);
  return Object.entries(environment).flatMap(([name, value]) => {
    if (Object.hasOwn(table, name) || name.startsWith("SUP_GROUP_IDS_INTERNAL_") || !value) return [];
    const spelled = name.trim().toUpperCase();
    const stem = spelled.replace(/__?FILE$|^FILE__/, "");
    if (stem !== spelled && table[stem]?.protects && !environment[stem]) {
      return {
        what: `${quote(name)} is set, but this image has no such variable.`,
        consequence: `${stem} is not set by it.`,
        fix: `Mount the file as /run/secrets/CONT_ENV_${stem}.`,
      };
    }
    const meant =
      known.find((candidate) => candidate === FOREIGN_NAMES.get(spelled) || abbreviates(spelled, candidate)) ??
      known.find((candidate) => resembles(spelled, candidate));
    if (!meant || environment[meant] === value) return [];
    return {
      what: `${quote(name)} is set, but this image has no such variable.`,
      consequence: "It has no effect, unless the application reads it.",
      fix: `If you meant ${meant}, rename it.`,
    };
  });
}

/** The name that `given` is most likely a slip for, if any is near. */
export function closestName(given: string, names: string[]): string | undefined {
  const slips = (name: string): number => distance(given.toLowerCase(), name.toLowerCase());
  return names.filter((name) => slips(name) <= 2).sort((a, b) => slips(a) - slips(b))[0];
}
