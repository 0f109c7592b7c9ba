import { spawnSync } from "node:child_process";
import { readFileSync, realpathSync, statSync } from "node:fs";
import { dirname } from "node:path";
import { ExplainedError, type Explanation, errorCode } from "@baseimage-gui/errors";
import { type Command, commandFor } from "@baseimage-gui/programs";
import { atNiceness, isNicenessAllowed, refuseNiceness } from "../boot/niceness.ts";
import { setMark } from "../following/programs.ts";
import { canSwitchUser } from "../identity/capabilities.ts";
import { actAs, ownIdentity } from "../identity/identity.ts";
import type { ServiceDefinition } from "./definition.ts";

const CANNOT_APPLY = 50;
const LONGEST_SCRIPT = 64 * 1024;
const consequence = "The service cannot run.";

// A session's leader that opens a terminal makes it its controlling one.
const TAKE_TERMINAL = 'exec <>"$1"';
// Node raises its own limit of open files, which older programs cannot cope with, so the container's comes back.
const PREPARE = `ulimit -Sn "$2"; umask "$3"; cd "$4" || exit ${CANNOT_APPLY}; shift 4; unset PWD OLDPWD`;
const ALLOW_CORE_DUMPS = 'ulimit -Sc "$(ulimit -Hc)"';
const EXECUTE = 'exec "$@"';
const READ_IN = '_wrapper=$1; shift; . "$_wrapper"';

export interface LaunchSetting {
  inherited: Record<string, string>;
  /** What the services of one user get as well. */
  login: { uid: number; variables: Record<string, string> };
  openFiles: string;
  /** Setuid programs gain nothing. */
  forbidsNewPrivileges: boolean;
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

const isOpenToAll = (folder: string): boolean =>
  (statSync(`${folder}/.`).mode & 0o111) === 0o111 && (folder === "/" || isOpenToAll(dirname(folder)));

function chooseWorkdir(service: ServiceDefinition, warn: LaunchSetting["warn"]): string {
  try {
    if (!isOpenToAll(realpathSync.native(service.workdir))) actAs(service, () => statSync(`${service.workdir}/.`));
    return service.workdir;
  } catch (error) {
    const what = `User ${service.uid} cannot enter the working folder ${service.workdir} (${errorCode(error)}).`;
    const fix = `Create it and open it to that user, or name another in ${service.folder}/workdir.`;
    if (!service.spareWorkdir) throw new ExplainedError({ what, consequence, fix }, CANNOT_APPLY);
    warn({ what, consequence: `It starts in ${service.spareWorkdir}, where nothing is kept.`, fix });
    return service.spareWorkdir;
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

/** The layer's commands only set variables and `exec`, which the shell that is already running can do. */
const isLayerWrapper = (path: string): boolean =>
  dirname(path) === "/opt/base/bin" &&
  statSync(path).size < 1024 &&
  readFileSync(path, "latin1").startsWith("#!/bin/sh\nunset LD_PRELOAD ");

/**
 * When a session's leader exits, the kernel sends SIGHUP to whatever it left on its controlling terminal. So a program
 * that may be a launcher gets its terminal only as its input and output, unless it is a script that asks for more.
 */
function needsControllingTerminal({ isFollowed, run }: ServiceDefinition): boolean {
  if (!isFollowed) return true;
  try {
    return statSync(run as string).size <= LONGEST_SCRIPT && /\/dev\/tty\b/.test(readFileSync(run as string, "latin1"));
  } catch {
    return false;
  }
}

export interface LaunchPlan {
  command(terminal: string): Command;
  /** Where Node itself can change the user, which saves starting a program for it. */
  user?: { uid: number; gid: number } | undefined;
  environment: Record<string, string>;
}

/** Throws what would make the launch fail, with the status that the service is then said to end with. */
export function planLaunch(service: ServiceDefinition, setting: LaunchSetting): LaunchPlan {
  const { inherited, login, openFiles, forbidsNewPrivileges, warn } = setting;
  const personal = service.uid === login.uid ? login.variables : {};
  const wanted = Object.entries(service.environment ?? { ...inherited, ...personal, ...service.environmentExtra });
  const late = wanted.filter(([name]) => isPassedLate(name)).map(([name, value]) => `${name}=${value}`);
  const environment = Object.fromEntries(wanted.filter(([name]) => !isPassedLate(name)));

  const identity = becomeIdentity(service);
  if (!isNicenessAllowed(service.priority)) {
    throw refuseNiceness(`${service.folder}/priority`, service.priority, consequence, CANNOT_APPLY);
  }
  const workdir = chooseWorkdir(service, warn);
  const context = { consequence, searchPath: environment.PATH, warn };
  commandFor(service.run as string, context);
  checkMayRun(service, consequence);
  const program = [
    ...commandFor(realpathSync(service.run as string), context),
    ...service.params,
    ...(service.usersParams ?? []),
  ];
  const start = late.length === 0 && isLayerWrapper(program[0] as string) ? READ_IN : EXECUTE;
  const steps = [
    needsControllingTerminal(service) && TAKE_TERMINAL,
    service.isFollowed && setMark(service.mark),
    service.mayDumpCore && ALLOW_CORE_DUMPS,
    PREPARE,
    service.readyLine && "exec 3>&1",
    start,
  ];
  const script = steps.filter(Boolean).join("; ");
  const { uid, gid, groups, priority } = service;
  // Node clears the supplementary groups. Our own programs do not miss their primary one among them.
  const needsGroups = groups.some((group) => group !== gid || !service.readyLine);
  const user = canSwitchUser() && !needsGroups && priority === 0 ? { uid, gid } : undefined;

  return {
    environment,
    user,
    command: (terminal) =>
      [
        ...atNiceness(service.priority),
        ...(forbidsNewPrivileges ? ["/opt/base/libexec/setpriv", "--no-new-privs", "--"] : []),
        ...(user ? [] : identity),
        ...["/bin/sh", "-c", script, service.name, terminal, openFiles, service.umask.toString(8), workdir],
        ...(late.length > 0 ? ["/opt/base/libexec/env", "--", ...late] : []),
        ...program,
      ] as Command,
  };
}
