import { ExplainedError } from "@baseimage-gui/errors";
import { diagnoseLaunch } from "@baseimage-gui/programs";
import { actAs } from "../identity/identity.ts";
import type { ServiceDefinition } from "./definition.ts";
import type { LaunchSetting } from "./launch-command.ts";
import type { Ending } from "./service-process.ts";

export const LINES_KEPT = 10;

/** Why a service has ended with a shell's status for "cannot execute" or "not found", if that can be told. */
export function findCause(
  service: ServiceDefinition,
  { status, refusal }: Ending,
  lastLines: string[],
  { inherited }: LaunchSetting,
): ExplainedError | undefined {
  if ((status !== 126 && status !== 127) || refusal || service.onConsole) return undefined;
  const { PATH } = service.environment ?? { ...inherited, ...service.environmentExtra };
  try {
    // The service's output chooses the files, so they are read with its rights.
    const cause = actAs(service, () => diagnoseLaunch(service.run as string, lastLines, service.workdir, PATH));
    return (
      cause && new ExplainedError({ what: cause[0], consequence: `${service.run} could not start it.`, fix: cause[1] })
    );
  } catch {
    return undefined;
  }
}
