import { quote } from "@baseimage-gui/errors";
import { type Environment, findNearMisses, type SettingsTable } from "@baseimage-gui/settings";
import type { Log } from "../log.ts";
import { lostProtection } from "./protection.ts";

/** Warns of a variable that looks like a setting. One that looks like a security setting stops the container. */
export function checkNearMisses(table: SettingsTable, environment: Environment, log: Log): void {
  for (const { given, meant, isFile, isAboutSecurity } of findNearMisses(table, environment)) {
    const what = `${quote(given)} is set, but this image has no such variable.`;
    const fix = isFile
      ? `To set ${meant} from a file, mount that as /run/secrets/CONT_ENV_${meant}.`
      : `If you meant ${meant}, rename it.`;
    if (isAboutSecurity) {
      throw lostProtection(what, `${fix} If it is the application's own, export it in /startapp.sh instead.`);
    }
    log.warn({ what, consequence: "It has no effect, unless the application reads it.", fix });
  }
}
