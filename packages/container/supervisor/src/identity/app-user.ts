import { closeSync, existsSync, lstatSync, openSync, realpathSync, rmSync, unlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { errorCode } from "@baseimage-gui/errors";
import { type Environment, headlessSettings, readSettings } from "@baseimage-gui/settings";
import { canSwitchUser } from "./capabilities.ts";
import { actAs, type Identity } from "./identity.ts";

/** The ids in SUP_GROUP_IDS, SUP_GROUP_IDS_INTERNAL and every SUP_GROUP_IDS_INTERNAL_*, without root's group. */
export function supplementaryGroups(environment: Environment): number[] {
  const names = Object.keys(environment).filter((name) => /^SUP_GROUP_IDS(_INTERNAL(_.*)?)?$/.test(name));
  const table = Object.fromEntries(names.map((name) => [name, headlessSettings.SUP_GROUP_IDS]));
  const ids = Object.values(readSettings(table, environment).values).flat();
  return [...new Set(ids)].filter((id) => id !== 0).sort((a, b) => a - b);
}

/** What a kill in the middle of `obstacleIn` leaves. */
export const PROBE_NAME = /^\.write-test-[0-9a-z]+$/;

function leadsThroughLink(path: string): boolean {
  return existsSync(path) ? realpathSync(path) !== path : leadsThroughLink(dirname(path));
}

/** The user `app`, and the safe ways to write where that user can. */
export class AppUser implements Identity {
  readonly uid: number;
  readonly gid: number;
  readonly groups: number[];

  constructor({ uid, gid, groups }: Identity) {
    this.uid = uid;
    this.gid = gid;
    this.groups = groups;
  }

  /** Does something synchronous as this user, so that a link that the user planted gains nothing. */
  act<Result>(action: () => Result): Result {
    return actAs(this, action);
  }

  /** Removes a file, such as a stale socket, as this user. */
  remove(path: string): void {
    if (lstatSync(path, { throwIfNoEntry: false })) this.act(() => rmSync(path, { force: true }));
  }

  /**
   * For boot steps that write at `path` under /config, which may still be root's: as this user if possible,
   * otherwise as root, provided that no link leads elsewhere. A later step hands root's files over.
   */
  provide<Result>(path: string, action: () => Result): Result {
    try {
      return this.act(action);
    } catch (error) {
      const isRefusal = errorCode(error) === "EACCES" || errorCode(error) === "EPERM";
      if (!isRefusal || !canSwitchUser() || leadsThroughLink(path)) throw error;
      return action();
    }
  }

  /** Why this user cannot create a file of that many bytes in `folder`. Only trying tells, on a network share. */
  obstacleIn(folder: string, size = 0): string | undefined {
    const probe = join(folder, `.write-test-${Math.random().toString(36).slice(2)}`);
    try {
      this.act(() => {
        const descriptor = openSync(probe, "wx");
        try {
          // Not zeros, for which a compressing disk needs no room.
          writeFileSync(descriptor, Buffer.alloc(size, probe));
        } finally {
          try {
            closeSync(descriptor);
          } finally {
            unlinkSync(probe);
          }
        }
      });
      return undefined;
    } catch (error) {
      return errorCode(error) ?? "unknown";
    }
  }
}
