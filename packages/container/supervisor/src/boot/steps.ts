import { existsSync, lstatSync } from "node:fs";
import { NOT_STARTED as consequence, ExplainedError } from "@baseimage-gui/errors";
import { forgetMounts, listFolder } from "@baseimage-gui/files";
import { isExecutable, runScript, type ScriptOptions } from "@baseimage-gui/programs";
import { reportFruitlessEdit, runAround } from "../built-ins/additions.ts";
import { FOLDER_MARK, standingOf } from "../built-ins/stand-in.ts";
import type { BootStep, Context } from "../flavour.ts";
import { Log } from "../log.ts";

const FOLDER = "/etc/cont-init.d";

/** How long a script that a stop interrupts gets to clean up. */
export const INTERRUPTED_SCRIPT_MS = 2000;

/** A script or a built-in step. It fails by throwing; "enough" ends the container, with success, there and then. */
export interface Step {
  name: string;
  run: ((context: Context) => Promise<"enough" | undefined>) | { notExecutable: string };
  /** It is built in, and no packager has changed it. That it runs is logged only if it warns or fails. */
  isRoutine?: boolean;
}

export function scriptOptions({ environment, log, signal }: Context): ScriptOptions {
  return { environment, consequence, signal, onLines: log.lines, warn: log.warn, killAfterMs: INTERRUPTED_SCRIPT_MS };
}

export function requireSuccess(path: string, status: number): undefined {
  if (status === 0) return;
  const fix = "Mend what its output above reports.";
  throw new ExplainedError({ what: `${path} failed with status ${status}.`, consequence, fix }, status);
}

export function scriptStep(name: string, path: string, options = scriptOptions): Step {
  if (!isExecutable(path)) return { name, run: { notExecutable: path } };
  return { name, run: async (context) => requireSuccess(path, await runScript(path, [], options(context))) };
}

/** Links are left out. A folder, which is what Docker makes of a missing mount source, is kept to be reported. */
export function scriptNames(folder: string): string[] {
  return listFolder(folder).flatMap((entry) =>
    (entry.isFile() || entry.isDirectory()) && entry.name !== FOLDER_MARK ? entry.name : [],
  );
}

/** A built-in step, as the file of its name has it. */
function builtInSteps<Values>(name: string, step: BootStep<Values>): Step[] {
  const path = `${FOLDER}/${name}`;
  const standing = standingOf(path);
  const perform = async (context: Context): Promise<undefined> => void (await step(context as Context<Values>));
  if (standing.is === "deleted") return [];
  if (standing.is === "replaced") {
    const isScript = lstatSync(path).isFile() && isExecutable(path);
    // A file that is ignored displaces nothing.
    return isScript
      ? [scriptStep(name, path)]
      : [
          { name, run: { notExecutable: path } },
          { name, run: perform },
        ];
  }
  if (existsSync(path) && !isExecutable(path)) return [{ name, run: { notExecutable: path } }];
  const run = async (context: Context): Promise<undefined> => {
    if (standing.is === "extended") {
      return requireSuccess(path, await runAround(path, standing, () => perform(context), scriptOptions(context)));
    }
    reportFruitlessEdit(path, context.log);
    return perform(context);
  };
  return [{ name, run, isRoutine: standing.is === "untouched" }];
}

/** The scripts of /etc/cont-init.d among the built-in steps, by name. */
export function initSteps<Values>(builtIn: Record<string, BootStep<Values>>): Step[] {
  return [...new Set([...Object.keys(builtIn), ...scriptNames(FOLDER)])]
    .sort()
    .flatMap((name) =>
      Object.hasOwn(builtIn, name)
        ? builtInSteps(name, builtIn[name] as BootStep<Values>)
        : scriptStep(name, `${FOLDER}/${name}`),
    );
}

export function reportNotExecutable(path: string, log: Log): void {
  log.info("WARNING: not executable, ignoring.");
  log.info(`To have it run, make ${path} a file with its execute bit: "RUN chmod +x ${path}" in the Dockerfile.`);
}

export function reportStatus(status: number, log: Log): void {
  log.progress(status === 0 ? "terminated successfully." : `terminated with error ${status}.`);
}

/** Resolves with the container's exit code if it is to end here. A requested stop skips the rest. */
export async function runSteps(steps: Step[], context: Context): Promise<number | undefined> {
  const log = new Log("cont-init");
  const areAllRoutine = steps.every((step) => step.isRoutine);
  log.note("executing container initialization scripts...", areAllRoutine);
  for (const { name, run, isRoutine } of steps) {
    if (context.signal.aborted) return undefined;
    const about = log.about(name);
    if (typeof run !== "function") {
      reportNotExecutable(run.notExecutable, about);
      continue;
    }
    if (isRoutine) about.hideProgress();
    about.progress("executing...");
    try {
      const outcome = await run({ ...context, log: about });
      // A script may mount a share.
      if (!isRoutine) forgetMounts();
      reportStatus(0, about);
      if (outcome === "enough") return 0;
    } catch (error) {
      if (context.signal.aborted) return undefined;
      const status = about.failure(error);
      reportStatus(status, about);
      return status;
    }
  }
  log.info("all container initialization scripts executed.");
  return undefined;
}
