// The C library goes by TZ and then /etc/localtime, and browsers, Java and Node by a name. All get the same zone.
import { existsSync, lstatSync, readlinkSync, statSync } from "node:fs";
import { quote } from "@baseimage-gui/errors";
import {
  decodeText,
  isMountPoint,
  nonEmptyLines,
  readRegularFile,
  realPathOf,
  setLink,
  writeFileAtomically,
} from "@baseimage-gui/files";
import { closestName, headlessSettings, kinds } from "@baseimage-gui/settings";
import { tryTo } from "../boot/folders.ts";
import type { VariableStore } from "../environment/variable-store.ts";
import type { Log } from "../log.ts";
import { claimFolder } from "./own-folder.ts";
import { identifyZone, listZones, nameInPath, readZone, readZoneFile, ZONES } from "./zone-names.ts";

const UTC = headlessSettings.TZ.fallback;
const LOCALTIME = "/etc/localtime";
const TIMEZONE = "/etc/timezone";
/** Where the image's /etc/localtime leads, so that a read-only container can change it. */
const OWN_LINK = "/tmp/.zone/localtime";
/** A rule in place of a name, such as `EST5EDT` or `<+03>-3`. */
const POSIX_RULE = /^([A-Za-z]{3,}|<[\w+-]+>)[+-]?\d[\d:]*(([A-Za-z]{3,}|<[\w+-]+>)[\d:+-]*(,[\w.:/+-]+){0,2})?$/;

/** The installed zone that `name` means. `source` is where it was given. */
function resolveName(name: string, source: string, log: Log): string | undefined {
  if (readZone(name)) return name;
  const zones = listZones();
  const spelled = name.toLowerCase().replaceAll(" ", "_");
  const known = [...zones].find(([other]) => other.toLowerCase() === spelled)?.find(readZone);
  if (known) return known;
  const meant =
    [...zones.keys()].find((other) => other.toLowerCase().endsWith(`/${spelled}`)) ??
    closestName(name, [...zones.keys()]);
  log.warn({
    what: `${source} is ${quote(name)}, which is not a time zone that this image knows.`,
    consequence: "It is ignored, so clocks show UTC unless a zone is mounted.",
    fix: meant ? `If you meant ${meant}, write that.` : `Use a name from ${ZONES}, such as Europe/Paris.`,
  });
  return undefined;
}

function mountedName(log: Log): string | undefined {
  if (!isMountPoint(realPathOf(TIMEZONE))) return undefined;
  const { size } = statSync(TIMEZONE);
  if (!statSync(TIMEZONE).isFile() || size > 4096) {
    log.warn({
      what: `${TIMEZONE} is not a file with a zone's name.`,
      consequence: "It is ignored.",
      fix: "Docker makes a folder when a mount's source is missing: leave out that mount, and set TZ.",
    });
    return undefined;
  }
  const lines = nonEmptyLines(decodeText(readRegularFile(TIMEZONE, size)) ?? "").map(kinds.tidy);
  const name = lines.find((line) => line && !line.startsWith("#"));
  return name && resolveName(name, TIMEZONE, log);
}

/** The zone of a mounted file, or else the one that the image was given. */
function zoneOfFiles(isMounted: boolean, log: Log): string {
  let named: string | undefined;
  tryTo({ log }, () => {
    named = mountedName(log);
  });
  if (named && !isMounted) return named;
  // What the link in /tmp says is left from an earlier start.
  const isOwn =
    !isMounted &&
    lstatSync(LOCALTIME, { throwIfNoEntry: false })?.isSymbolicLink() &&
    readlinkSync(LOCALTIME).endsWith(OWN_LINK);
  const path = isOwn ? `${ZONES}/${UTC}` : LOCALTIME;
  const rule = readZoneFile(path)?.rule;
  if (rule === "UTC0" || (rule === undefined && !isMounted)) return UTC;
  const name = identifyZone(path, named) ?? (rule === undefined ? named : undefined);
  if (name) return name;
  log.warn({
    what: `${LOCALTIME} matches no time zone that this image knows.`,
    consequence: "Programs that go by the zone's name, such as browsers and Java, may show another time.",
    fix: "Set TZ to the zone's name.",
  });
  return rule === undefined ? UTC : `:${LOCALTIME}`;
}

function pointFilesAt(name: string, log: Log): void {
  const file = `${ZONES}/${name}`;
  tryTo({ log }, () => setLink(OWN_LINK, file));
  tryTo({ log }, () => setLink(LOCALTIME, file));
  if (existsSync(TIMEZONE)) tryTo({ log }, () => writeFileAtomically(TIMEZONE, `${name}\n`));
}

function warnOfDisagreement(name: string, isMounted: boolean, log: Log): void {
  if (readZoneFile(LOCALTIME)?.rule === readZone(name)?.rule) return;
  log.warn({
    what: `The time zone is ${name}, but ${LOCALTIME} ${isMounted ? "is mounted with another" : "has another, and cannot be changed"}.`,
    consequence: "A program that ignores TZ shows another time.",
    fix: isMounted
      ? "Leave out the mount, or TZ."
      : `In the Dockerfile, set TZ with ENV, and leave ${LOCALTIME} alone.`,
  });
}

export function settleTimeZone(store: VariableStore, log: Log): void {
  const given = store.environment.TZ ?? "";
  const bare = kinds.tidy(given).replace(/^:/, "");
  const wanted = nameInPath(bare) ?? bare;
  const isChosen = ![UTC, "", LOCALTIME].includes(wanted);
  tryTo({ log }, () => claimFolder("/tmp/.zone"));
  if (isChosen && !readZone(wanted) && (POSIX_RULE.test(wanted) || (bare.startsWith("/") && readZoneFile(bare))))
    return;
  if (isChosen && !existsSync(`${ZONES}/${UTC}`)) {
    const what = `TZ is ${quote(given)}, but this image has no time zones.`;
    log.warn({ what, consequence: "Most programs show UTC.", fix: "Install tzdata in the Dockerfile." });
    return;
  }
  const isMounted = isMountPoint(realPathOf(LOCALTIME));
  const name = (isChosen && resolveName(wanted, "TZ", log)) || zoneOfFiles(isMounted, log);
  if (name !== given) store.set("TZ", name);
  if (!readZone(name)) return;
  // At a restart, the mount would land on the link's new target, and hide that zone's file.
  if (!isMounted) pointFilesAt(name, log);
  if (name !== UTC) warnOfDisagreement(name, isMounted, log);
}
