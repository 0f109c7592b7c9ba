import { quote } from "@baseimage-gui/errors";
import { headlessSettings } from "@baseimage-gui/settings";
import type { VariableStore } from "../environment/variable-store.ts";
import type { Log } from "../log.ts";
import { isInstalled, provideStandIn, suitsXlib } from "./installed.ts";
import { filedName, inUtf8, languageOf } from "./names.ts";

const DEFAULT = headlessSettings.LANG.fallback;
const VARIABLE =
  /^(LANG|LC_(ALL|CTYPE|COLLATE|MESSAGES|MONETARY|NUMERIC|TIME|PAPER|NAME|ADDRESS|TELEPHONE|MEASUREMENT|IDENTIFICATION))$/;

/** The default is no one's wish, and so is never reported as missing. */
function findMissing(environment: Record<string, string>): [variable: string, name: string][] {
  return Object.entries(environment).filter(
    ([variable, name]) =>
      VARIABLE.test(variable) &&
      name !== "" &&
      !(variable === "LANG" && name === DEFAULT) &&
      !isInstalled(name, environment.LOCPATH),
  );
}

/** For the init scripts, which may yet generate a locale, and so must see its name unchanged. */
export function provideStandIns(environment: Record<string, string>): void {
  for (const [, name] of findMissing(environment)) provideStandIn(name);
}

/** After the init scripts: leaves no variable naming a locale that programs would refuse, and so fall back to ASCII. */
export function settleLocale(store: VariableStore, log: Log): void {
  const { environment } = store;
  const works = (name: string): boolean => provideStandIn(name) || isInstalled(name, environment.LOCPATH);
  // Not C.UTF-8 if it can be helped: with that name, gettext ignores LANGUAGE.
  const neutral = works(DEFAULT) ? DEFAULT : "C.UTF-8";
  const missing = findMissing(environment);
  const forMessages = ["LC_ALL", "LC_MESSAGES", "LANG"].find((variable) => environment[variable]);
  const changes: Record<string, string> = {};
  if ((environment.LANG || DEFAULT) === DEFAULT && environment.LANG !== neutral) changes.LANG = neutral;

  for (const [variable, name] of missing) {
    // Also for a name that is replaced here, since a plain "docker exec" still has it.
    const isAccepted = provideStandIn(name);
    const [wanted, language] = [inUtf8(name), languageOf(name)];
    if (wanted && works(wanted) && suitsXlib(wanted)) {
      if (!isAccepted || filedName(name) !== filedName(wanted)) changes[variable] = wanted;
    } else {
      changes[variable] = neutral;
      if (variable === forMessages && language && !environment.LANGUAGE) changes.LANGUAGE = language;
    }
  }
  const changed = Object.entries(changes);
  for (const [variable, value] of changed) store.set(variable, value);
  if (changed.length > 0) store.save();
  if (missing.length === 0) return;

  const list = (pairs: [string, string][]): string =>
    pairs.map(([variable, value]) => `${variable}=${quote(value)}`).join(", ");
  log.warn({
    what: `This image has no locale for ${list(missing)}.`,
    consequence: `Programs ${changed.length > 0 ? `get ${list(changed)}, and ` : ""}still use UTF-8 and the translations that they have, but dates, numbers and sorting may not follow that language.`,
    fix: 'Check the name against "locale -a". On Debian and Ubuntu, INSTALL_PACKAGES=locales-all brings every locale.',
  });
}
