import { isExecutable, runScript } from "@baseimage-gui/programs";
import { reportNotExecutable, reportStatus, scriptNames } from "./boot/steps.ts";
import { runAround } from "./built-ins/additions.ts";
import { standingOf } from "./built-ins/stand-in.ts";
import type { Context } from "./flavour.ts";
import { Log } from "./log.ts";

const FOLDER = "/etc/cont-finish.d";
const OWN_EXIT = "/etc/services.d/exit";

/** Resolves with the container's exit code: `code`, unless the image has its own /etc/services.d/exit. */
export async function runFinishScripts(code: number, { environment }: Context, limitMs?: number): Promise<number> {
  const finishLog = new Log("finish");
  const run = (path: string, args: string[], log: Log, signal?: AbortSignal): Promise<number> => {
    const options = { environment, signal, consequence: "The container stops without it." };
    return runScript(path, args, { ...options, onLines: log.lines, warn: log.warn }).catch((error) =>
      log.failure(error),
    );
  };
  const runAll = async (): Promise<void> => {
    const names = scriptNames(FOLDER);
    finishLog.note("executing container finish scripts...", names.length === 0);
    for (const name of names) {
      const [path, log] = [`${FOLDER}/${name}`, finishLog.about(name)];
      if (!isExecutable(path)) {
        reportNotExecutable(path, log);
        continue;
      }
      log.info("executing...");
      const limit = limitMs === undefined ? undefined : AbortSignal.timeout(limitMs);
      const status = await run(path, [], log, limit);
      if (limit?.aborted) {
        log.warn({
          what: `It ran for more than ${limitMs} ms.`,
          consequence: "It was killed.",
          fix: "Make it quicker, or raise the limit.",
        });
      }
      reportStatus(status, log);
    }
    finishLog.info("all container finish scripts executed.");
  };

  const standing = standingOf(OWN_EXIT);
  if (standing.is === "replaced" && isExecutable(OWN_EXIT)) return run(OWN_EXIT, [String(code)], finishLog);
  if (standing.is === "extended") {
    const options = { environment, onLines: finishLog.lines };
    return (await runAround(OWN_EXIT, standing, runAll, options, [String(code)])) || code;
  }
  if (standing.is === "replaced") reportNotExecutable(OWN_EXIT, finishLog);
  if (standing.is !== "deleted") await runAll();
  return code;
}
