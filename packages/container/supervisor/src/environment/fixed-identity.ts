import { headlessSettings } from "@baseimage-gui/settings";
import { supplementaryGroups } from "../identity/app-user.ts";
import { ownIdentity } from "../identity/identity.ts";
import type { Log } from "../log.ts";
import type { VariableStore } from "./variable-store.ts";

/** Where the container cannot change user, the identity that it was given becomes the application's. */
export function adoptOwnIdentity(store: VariableStore, log: Log): void {
  const { uid, gid, groups } = ownIdentity();
  const { USER_ID, GROUP_ID } = store.environment;
  const isChosen = USER_ID !== headlessSettings.USER_ID.fallback || GROUP_ID !== headlessSettings.GROUP_ID.fallback;
  const differs = Number(USER_ID) !== uid || Number(GROUP_ID) !== gid;
  if (differs && (isChosen || uid === 0)) {
    log.warn({
      what: `The container runs as ${uid}:${gid} and cannot change user: that needs root with the capabilities SETUID and SETGID.`,
      consequence: `The application runs as ${uid}:${gid}, not as USER_ID and GROUP_ID (${USER_ID}:${GROUP_ID}).`,
      fix: `Start the container with --user ${USER_ID}:${GROUP_ID}.`,
    });
  }
  const missing = supplementaryGroups(store.environment).filter((group) => group !== gid && !groups.includes(group));
  if (missing.length > 0) {
    log.warn({
      what: "Joining supplementary groups (SUP_GROUP_IDS) needs root with the capability SETGID.",
      consequence: `The application is not in ${missing.join(", ")}.`,
      fix: `Start the container with ${missing.map((group) => `--group-add ${group}`).join(" ")}.`,
    });
  }
  store.set("USER_ID", String(uid));
  store.set("GROUP_ID", String(gid));
}
