import { spawnSync } from "node:child_process";
import { realpathSync, statSync } from "node:fs";
import { ExplainedError, type Explanation, errorCode } from "@baseimage-gui/errors";
import { type Command, commandFor } from "@baseimage-gui/programs";
import { atNiceness, isNicenessAllowed, refuseNiceness } from "../boot/niceness.ts";
import { canSwitchUser } from "../identity/capabilities.ts";
import { actAs, ownIdentity } from "../identity/identity.ts";
import type { ServiceDefinition } from "./definition.ts";

const CANNOT_APPLY = 50;
const consequence = "The service cannot run.";

// A session's leader that opens a terminal makes it its controlling one. Node raises its own limit of open
// files, which older programs cannot cope with, so the container's comes back.
const PREPARE = `exec <>"$1"; ulimit -Sn "$2"; umask "$3"; cd "$4" || exit ${CANNOT_APPLY}; shift 4; unset PWD OLDPWD; exec "$@"`;

export interface LaunchSetting {
  inherited: Record<string, string>;
  openFiles: string;
  warn(explanation: Explanation): void;
}

function becomeIdentity({ uid, gid, groups, folder }: ServiceDefinition): string[] {
  if (canSwitchUser()) {
    const membership = groups.length > 0 ? `--groups=${groups.join(",")}` : "--clear-groups";
    return ["/opt/base/libexec/setpriv", `--reuid=${uid}`, `--regid=${gid}`, membership, "--"];
  }
  const own = ownIdentity();
  if (uid === own.uid && gid === own.gid) return [];
  const what = `Running it as ${uid}:${gid} needs root with the capabilities SETUID and SETGID, and the container is fixed to ${own.uid}:${own.gid}.`;
  const fix = `Remove uid and gid from ${folder}, or start the container without --user and --cap-drop.`;
  throw new ExplainedError({ what, consequence, fix }, CANNOT_APPLY);
}

function checkWorkdir(service: ServiceDefinition): void {
  try {
    actAs(service, () => statSync(`${service.workdir}/.`));
  } catch (error) {
    const what = `User ${service.uid} cannot enter the working folder ${service.workdir} (${errorCode(error)}).`;
    const fix = `Create it and open it to that user, or name another in ${service.folder}/workdir.`;
    throw new ExplainedError({ what, consequence, fix }, CANNOT_APPLY);
  }
}

/** Mode bits do not tell the whole story, as there may be an ACL, so a doubtful file is tried as the service's user. */
export function checkMayRun(service: ServiceDefinition, whatFollows: string): void {
  const path = service.run as string;
  const { mode, uid, gid } = statSync(path);
  if ((mode & 0o555) === 0o555) return;
  const [program, ...args] = [...becomeIdentity(service), "/bin/sh", "-c", 'test -x "$0"', path];
  if (spawnSync(program as string, args, { env: {} }).status === 0) return;
  const what = `User ${service.uid} may not run ${path}, which belongs to ${uid}:${gid} with mode ${(mode & 0o777).toString(8)}.`;
  throw new ExplainedError(
    { what, consequence: whatFollows, fix: `Add "RUN chmod 755 ${path}" to the Dockerfile.` },
    126,
  );
}

/** Loader variables would disturb our own programs on the way, and a shell drops names that are not its kind. */
const isPassedLate = (name: string): boolean => !/^(?!LD_)[A-Za-z_]\w*$/.test(name);

export interface LaunchPlan {
  command(terminal: string): Command;
  environment: Record<string, string>;
}

/** Throws what would make the launch fail, with the status that the service is then said to end with. */
export function planLaunch(service: ServiceDefinition, { inherited, openFiles, warn }: LaunchSetting): LaunchPlan {
  const wanted = Object.entries(service.environment ?? { ...inherited, ...service.environmentExtra });
  const late = wanted.filter(([name]) => isPassedLate(name)).map(([name, value]) => `${name}=${value}`);
  const environment = Object.fromEntries(wanted.filter(([name]) => !isPassedLate(name)));

  const identity = becomeIdentity(service);
  if (!isNicenessAllowed(service.priority)) {
    throw refuseNiceness(`${service.folder}/priority`, service.priority, consequence, CANNOT_APPLY);
  }
  checkWorkdir(service);
  const context = { consequence, searchPath: environment.PATH, warn };
  commandFor(service.run as string, context);
  checkMayRun(service, consequence);
  const program = [...commandFor(realpathSync(service.run as string), context), ...service.params];
  const script = service.readyLine ? `${PREPARE} 3>&1` : PREPARE;

  return {
    environment,
    command: (terminal) =>
      [
        ...atNiceness(service.priority),
        ...identity,
        ...["/bin/sh", "-c", script, service.name, terminal, openFiles, service.umask.toString(8), service.workdir],
        ...(late.length > 0 ? ["/opt/base/libexec/env", "--", ...late] : []),
        ...program,
      ] as Command,
  };
}
