import { closeSync, fchownSync } from "node:fs";
import { ExplainedError, errorCode, quote } from "@baseimage-gui/errors";
import { LineSplitter, openTerminal, readOutput, spawnSealed, statusOf, type Terminal } from "@baseimage-gui/programs";
import { canSwitchUser, hasCapability } from "../identity/capabilities.ts";
import { actAs } from "../identity/identity.ts";
import type { ServiceDefinition } from "./definition.ts";
import { type LaunchSetting, planLaunch } from "./launch-command.ts";

export interface Ending {
  status: number;
  signal?: NodeJS.Signals;
  /** Why there never was a process. */
  refusal?: unknown;
}

export interface ServiceProcess {
  pid: number | undefined;
  ended: Promise<Ending>;
}

function startOnConsole(
  { run, params, environmentExtra }: ServiceDefinition,
  { inherited }: LaunchSetting,
): ServiceProcess {
  const env = { ...inherited, ...environmentExtra };
  const child = spawnSealed([run as string, ...params], ["inherit", "inherit", "inherit"], { env });
  const ended = new Promise<Ending>((resolve) => {
    child.once("exit", (code, signal) => resolve({ status: statusOf(code, signal), signal: signal ?? undefined }));
    child.once("error", (error) => {
      const what = `${quote(run as string)} cannot be run (${errorCode(error)}).`;
      const refusal = new ExplainedError({
        what,
        consequence: "The container stops.",
        fix: "Check its name, and that it is installed.",
      });
      resolve({ status: errorCode(error) === "ENOENT" ? 127 : 126, refusal });
    });
  });
  return { pid: child.pid, ended };
}

/** The terminal is the service's, so that it can open /dev/stdout. */
function openTerminalFor(service: ServiceDefinition): Terminal {
  if (!canSwitchUser() || !hasCapability("CHOWN")) return actAs(service, openTerminal);
  const terminal = openTerminal();
  fchownSync(terminal.slave, service.uid, -1);
  return terminal;
}

/** Starts a service as the leader of a session, on a terminal of its own. `onLines` never gets an empty line. */
export function startProcess(
  service: ServiceDefinition,
  setting: LaunchSetting,
  onLines: (lines: string[]) => void,
  follow: (pid: number, ended: Promise<Ending>) => Promise<Ending>,
): ServiceProcess {
  if (service.onConsole) return startOnConsole(service, setting);
  const plan = planLaunch(service, setting);
  const terminal = openTerminalFor(service);
  const splitter = new LineSplitter();
  const pass = (all: string[]): number => {
    const lines = all.filter((line) => line !== "");
    if (lines.length > 0) onLines(lines);
    return lines.length;
  };
  const output = readOutput(terminal.master, (bytes) => pass(splitter.push(bytes)), terminal.forget);
  const takeLastWords = (): void => {
    output.drain();
    pass(splitter.flush());
  };
  const { slave } = terminal;
  try {
    const child = spawnSealed(plan.command(terminal.path), [slave, slave, slave], {
      env: plan.environment,
      detached: true,
      ...plan.user,
    });
    const ended = new Promise<Ending>((resolve) => {
      child.once("error", (refusal) => resolve({ status: 126, refusal }));
      child.once("exit", (code, signal) => {
        takeLastWords();
        resolve({ status: statusOf(code, signal), signal: signal ?? undefined });
      });
    });
    const allEnded = service.isFollowed && child.pid ? follow(child.pid, ended).finally(takeLastWords) : ended;
    // Held until then: a service that closes its output would otherwise lose its terminal, and get SIGHUP.
    return { pid: child.pid, ended: allEnded.finally(() => closeSync(slave)) };
  } catch (error) {
    closeSync(slave);
    throw error;
  }
}
