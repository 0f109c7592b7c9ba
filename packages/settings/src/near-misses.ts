import type { Explanation } from "@baseimage-gui/errors";
import { quote } from "@baseimage-gui/errors";
import { distance } from "fastest-levenshtein";
import type { Environment, SettingsTable } from "./setting.ts";

/** What other families of images call our variables. */
const FOREIGN_NAMES = new Map([
  ["PUID", "USER_ID"],
  ["PGID", "GROUP_ID"],
]);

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
    const meant = FOREIGN_NAMES.get(spelled) ?? known.find((candidate) => resembles(spelled, candidate));
    if (!meant || environment[meant] === value) return [];
    return {
      what: `${quote(name)} is set, but this image has no such variable.`,
      consequence: "It has no effect, unless the application reads it.",
      fix: `If you meant ${meant}, rename it.`,
    };
  });
}
