// A mount on /tmp may be a host's folder with other people's files. There, we know ours by their names.
import { chmodSync, existsSync, lstatSync, readdirSync, statSync } from "node:fs";
import { dirname } from "node:path";
import { ExplainedError, NOT_STARTED } from "@baseimage-gui/errors";
import { isMountPoint, readMounts, realPathOf, targetOfDraft } from "@baseimage-gui/files";
import { ACCOUNT_FILES_IN_TMP } from "../accounts/names.ts";
import type { Log } from "../log.ts";
import { removeTree } from "./empty-folder.ts";
import { tryTo } from "./folders.ts";

/** Every start writes it before its other files. */
const MARK = ".cont-env-internal";
/** The image has these, or the start has written them by the time it clears /tmp. */
export const LASTING_NAMES = [MARK, ".zone", ".machine", ...ACCOUNT_FILES_IN_TMP];
const PASSING_NAMES = [
  ...[
    ".cinit.sock",
    ".cinit-app.sock",
    ".cinit_cmd",
    ".cinit-status.json",
    "run/user/app",
    "run/logrotate",
    "run/openbox",
  ],
  ...["vnc.sock", ".vncpass", ".vncpass_generated", ".webdata.json", ".Xresources", "dbus.base"],
  ...[".pulseaudio", "pulseaudio.sock", "pulseaudio.cookie", "vnc-audio.sock"],
  ...[".print.sock", ".xdg-open.sock", ".unscaled-frames.json"],
];
const RANDOM_NAME = /^(\.init-[\da-f-]{36}\.(up|down)|\.cinit-(pipes|scripts|message-box)-\w{6})$/;
/** Of the folder that Docker makes for a missing source, and of Kubernetes' emptyDir. */
const ENGINES_MODES = [0o755, 0o777];

let wasUsed = false;

/** A new volume gets the image's links and folders of these names. */
function isInTheWay(name: string): boolean {
  const stats = lstatSync(`/tmp/${name}`, { throwIfNoEntry: false });
  return stats !== undefined && !isMountPoint(`/tmp/${name}`) && (stats.isFile() || !LASTING_NAMES.includes(name));
}

/** Made for this container, so that no one has chosen its mode. */
function isEnginesOwn(): boolean {
  const { uid, mode } = statSync("/tmp");
  if (uid !== 0 || !ENGINES_MODES.includes(mode & 0o777)) return false;
  if (readMounts().some(({ point, root }) => point === "/tmp" && root.includes("/kubernetes.io~empty-dir/")))
    return true;
  return readdirSync("/tmp").every(
    (name) => LASTING_NAMES.includes(name) || RANDOM_NAME.test(name) || isMountPoint(`/tmp/${name}`),
  );
}

/** Call before the start writes there. Throws if it would replace a file that no earlier start has made. */
export function claimMountedTmp(log: Log): void {
  if (!isMountPoint("/tmp")) return;
  wasUsed = existsSync(`/tmp/${MARK}`);
  const taken = wasUsed ? undefined : [...LASTING_NAMES, ...PASSING_NAMES].filter(canBeSeen).find(isInTheWay);
  if (taken) {
    throw new ExplainedError({
      what: `The folder that is mounted on /tmp has a ${taken} of its own, and this container needs that name.`,
      consequence: `${NOT_STARTED} That file is unchanged.`,
      fix: "Move it away, or mount the folder somewhere else.",
    });
  }
  if (isEnginesOwn()) tryTo({ log }, () => chmodSync("/tmp", 0o1777));
}

/** The way to it leads through folders alone, so that no link turns a removal elsewhere. */
function canBeSeen(name: string): boolean {
  const folder = dirname(`/tmp/${name}`);
  return existsSync(`${folder}/.`) && realPathOf(folder) === folder;
}

export function removeOwnFilesFromTmp(): void {
  const isLeftover = (name: string): boolean =>
    RANDOM_NAME.test(name) || [...LASTING_NAMES, ...PASSING_NAMES].includes(targetOfDraft(name) ?? "");
  const leftovers = wasUsed ? readdirSync("/tmp").filter(isLeftover) : [];
  for (const name of [...PASSING_NAMES.filter(canBeSeen), ...leftovers]) removeTree(`/tmp/${name}`);
}
