import { ExplainedError } from "@baseimage-gui/errors";
import { listFolder } from "@baseimage-gui/files";
import { isExecutable, runScript } from "@baseimage-gui/programs";
import type { BootStep, Context } from "../flavour.ts";
import { Log } from "../log.ts";

/** How long a script that a stop interrupts gets to clean up. */
export const INTERRUPTED_SCRIPT_MS = 2000;

/** The folder's scripts by name; null for an entry that is to be reported and skipped. */
function findScripts(folder: string): Map<string, string | null> {
  const entries = listFolder(folder).filter((entry) => entry.isFile() || entry.isDirectory());
  return new Map(entries.map(({ name }) => [name, isExecutable(`${folder}/${name}`) ? `${folder}/${name}` : null]));
}

function reportIgnored(path: string, log: Log): void {
  log.info("WARNING: not executable, ignoring.");
  log.info(`To have it run, make ${path} a file with its execute bit: "RUN chmod +x ${path}" in the Dockerfile.`);
}

/** Logs an attempt the same way for scripts and built-in steps. Resolves with its status. */
async function attempt(log: Log, action: () => Promise<number>): Promise<number> {
  log.info("executing...");
  const status = await action().catch((error) => log.failure(error));
  log.info(status === 0 ? "terminated successfully." : `terminated with error ${status}.`);
  return status;
}

function scriptAction(path: string, context: Context<unknown>, consequence: string): Promise<number> {
  const { environment, log, signal } = context;
  const options = { environment, consequence, signal, onLines: log.lines, warn: log.warn };
  return runScript(path, [], { ...options, killAfterMs: INTERRUPTED_SCRIPT_MS });
}

/** Resolves with the status of the first script or step that fails, or 0. A stop skips the rest. */
export async function runInitScripts<Values>(
  steps: Record<string, BootStep<Values>>,
  shared: Context<Values>,
): Promise<number> {
  const folder = "/etc/cont-init.d";
  const consequence = "The container has not started.";
  const log = new Log("cont-init");
  log.info("executing container initialization scripts...");
  const scripts = findScripts(folder);
  for (const name of [...new Set([...Object.keys(steps), ...scripts.keys()])].sort()) {
    if (shared.signal.aborted) return 0;
    const context = { ...shared, log: log.about(name) };
    const script = scripts.get(name);
    if (script === null) {
      reportIgnored(`${folder}/${name}`, context.log);
      continue;
    }
    const status = await attempt(context.log, async () => {
      if (script === undefined) return (await steps[name]?.(context)) ?? 0;
      const ended = await scriptAction(script, context, consequence);
      if (ended === 0 || shared.signal.aborted) return ended;
      const fix = "Mend what its output above reports; CONTAINER_DEBUG=1 may make it say more.";
      throw new ExplainedError({ what: `${script} failed with status ${ended}.`, consequence, fix }, ended);
    });
    if (status !== 0) return shared.signal.aborted ? 0 : status;
  }
  log.info("all container initialization scripts executed.");
  return 0;
}

/** Resolves with the container's exit code: `code`, unless the image has its own /etc/services.d/exit. */
export async function runFinishScripts(code: number, { environment }: Context<unknown>): Promise<number> {
  const folder = "/etc/cont-finish.d";
  const log = new Log("finish");
  const options = { environment, consequence: "The container stops without it." };
  if (isExecutable("/etc/services.d/exit")) {
    const running = runScript("/etc/services.d/exit", [String(code)], {
      ...options,
      onLines: log.lines,
      warn: log.warn,
    });
    return running.catch((error) => {
      log.failure(error);
      return code;
    });
  }
  log.info("executing container finish scripts...");
  for (const [name, script] of findScripts(folder)) {
    const about = log.about(name);
    if (script === null) reportIgnored(`${folder}/${name}`, about);
    else await attempt(about, () => runScript(script, [], { ...options, onLines: about.lines, warn: about.warn }));
  }
  log.info("all container finish scripts executed.");
  return code;
}
