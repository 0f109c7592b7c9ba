import { existsSync, mkdtempSync, rmdirSync } from "node:fs";
import { ask, NOT_RUNNING } from "@baseimage-gui/control";
import { ExplainedError, errorCode, NOT_STARTED } from "@baseimage-gui/errors";
import { adviceFor, isMounted } from "@baseimage-gui/files";
import { applicationEnvironment } from "@baseimage-gui/programs";
import { CONTROL_SOCKET } from "@baseimage-gui/protocol/control";
import { readSettings } from "@baseimage-gui/settings";
import { claimMountedTmp } from "../boot/mounted-tmp.ts";
import type { EnvironmentFlavour } from "../flavour.ts";
import { settleTimeZone } from "../host/time-zone.ts";
import { supplementaryGroups } from "../identity/app-user.ts";
import { canSwitchUser } from "../identity/capabilities.ts";
import { Log } from "../log.ts";
import { adoptOwnIdentity } from "./fixed-identity.ts";
import { eraseFromOwnProcess } from "./hide-secrets.ts";
import { checkNearMisses } from "./near-misses.ts";
import { loadSecretFiles } from "./secret-files.ts";
import { loadSecrets, refuseMisnamedSecrets } from "./secrets.ts";
import { loadVariables } from "./variable-files.ts";
import { VariableStore } from "./variable-store.ts";

/** For when /init could not make its pipes. */
export function explainClosedTmp(): ExplainedError {
  try {
    rmdirSync(mkdtempSync("/tmp/.write-test-"));
  } catch (error) {
    return new ExplainedError({
      what: `User ${process.getuid?.()} cannot write to /tmp (${errorCode(error)}).`,
      consequence: NOT_STARTED,
      fix: ["ENOSPC", "EDQUOT"].includes(errorCode(error) ?? "")
        ? adviceFor(error)
        : "With a read-only root, add --tmpfs /tmp; in Kubernetes, mount an emptyDir there.",
    });
  }
  return new ExplainedError({
    what: "No named pipe could be made in /tmp, or cinit was not started by /init.",
    consequence: NOT_STARTED,
    fix: "Make /init the container's command. If /tmp is a mount, use --tmpfs /tmp instead.",
  });
}

/** A second start would empty /tmp under the first. */
async function refuseSecondStart(): Promise<void> {
  if (!existsSync(CONTROL_SOCKET) || (await ask({ command: "health" })).message === NOT_RUNNING) return;
  const fix = 'Make it the container\'s command, and share no /tmp. To restart a service, use "svc restart NAME".';
  throw new ExplainedError({
    what: `/init is already running in this container${isMounted("/tmp") ? ", or in another that has the same /tmp" : ""}.`,
    consequence: "Nothing was changed.",
    fix,
  });
}

function checkSettings(store: VariableStore, { table }: EnvironmentFlavour, log: Log): void {
  const { warnings, corrections } = readSettings(table, store.environment);
  warnings.forEach(log.warn);
  checkNearMisses(table, store.environment, log);
  for (const [name, value] of Object.entries(corrections)) {
    store.set(name, value);
    if (table[name]?.secret) store.hasSecrets = true;
  }
  supplementaryGroups(store.environment);
}

/** A process can read the environment of any other of its user. */
function withholdSecrets(store: VariableStore, { table }: EnvironmentFlavour, log: Log): void {
  if (canSwitchUser() && Number(store.environment.USER_ID) !== 0) return;
  store.withheld = Object.keys(table).filter((name) => table[name]?.secret && store.environment[name]);
  if (store.withheld.length > 0) eraseFromOwnProcess(store.withheld, log);
}

/** Resolves with the final environment, and leaves it in a file, with which /init becomes PID 1 anew. */
export async function loadEnvironment(flavour: EnvironmentFlavour, signal: AbortSignal): Promise<VariableStore> {
  const log = new Log("init");
  const given = applicationEnvironment();
  const store = new VariableStore({ ...given });
  try {
    await refuseSecondStart();
    claimMountedTmp(log);
    await loadVariables(store, flavour, signal);
    loadSecrets(store, flavour.table);
    loadSecretFiles(store, flavour.table, given);
    refuseMisnamedSecrets(store, flavour.table);
    checkSettings(store, flavour, log);
    if (!canSwitchUser()) adoptOwnIdentity(store, log);
    settleTimeZone(store, log);
  } catch (error) {
    if (!signal.aborted) process.exit(new Log("cont-env").failure(error));
  }
  try {
    withholdSecrets(store, flavour, log);
    store.save();
  } catch (error) {
    process.exit(new Log("cont-env").failure(error));
  }
  return store;
}
