import { realpathSync } from "node:fs";
import { readMounts, readRegularFile } from "@baseimage-gui/files";
import { likeness, parseZoneFile, type ZoneFile } from "./zone-file.ts";

export const ZONES = "/usr/share/zoneinfo";
const LONGEST_FILE = 256 * 1024;

function readSmallFile(path: string): Buffer {
  try {
    return readRegularFile(path, LONGEST_FILE);
  } catch {
    return Buffer.alloc(0);
  }
}

export const readZoneFile = (path: string): ZoneFile | undefined => parseZoneFile(readSmallFile(path));

export const readZone = (name: string): ZoneFile | undefined =>
  /^[\w+-]+(\/[\w+-]+)*$/.test(name) && name !== "localtime" ? readZoneFile(`${ZONES}/${name}`) : undefined;

/** Each name, with the zone that it stands for. Places come first. */
export function listZones(): Map<string, string> {
  const matches = (file: string, pattern: RegExp): string[][] => [
    ...readSmallFile(`${ZONES}/${file}`).toString().matchAll(pattern),
  ];
  const zones = [...matches("zone.tab", /^[A-Z]{2}\t\S+\t(\S+)/gm), ...matches("tzdata.zi", /^Z (\S+)/gm)];
  return new Map([
    ...zones.map(([, name = ""]) => [name, name] as const),
    ...matches("tzdata.zi", /^L (\S+) (\S+)/gm).map(([, zone = "", name = ""]) => [name, zone] as const),
  ]);
}

export const nameInPath = (path: string): string | undefined => /\/zoneinfo\/(?:posix\/)?(.+)$/.exec(path)?.[1];

/** The name of the zone whose file is at `path`. A mount hides a link's target, but the kernel tells its source. */
export function identifyZone(path: string, hint: string | undefined): string | undefined {
  const wanted = readZoneFile(path);
  if (!wanted) return undefined;
  const real = realpathSync(path);
  const source = readMounts().find(({ point }) => point === real)?.root ?? real;
  // The file of UTC is where a mount or a copy lands, and then is another zone's.
  const fits = (name: string | undefined): name is string =>
    name !== undefined &&
    readZone(name)?.rule === wanted.rule &&
    realpathSync(`${ZONES}/${name}`) !== `${ZONES}/Etc/UTC`;
  const told = [nameInPath(source), hint].find(fits);
  if (told) return told;
  const scored = [...listZones().keys()]
    .filter(fits)
    .map((name) => ({ name, score: likeness(wanted, readZone(name) as ZoneFile) }));
  return scored.sort((a, b) => b.score - a.score)[0]?.name;
}
