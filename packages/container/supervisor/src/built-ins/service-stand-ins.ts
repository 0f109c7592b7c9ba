import { existsSync } from "node:fs";
import type { Log } from "../log.ts";
import type { ServiceDefinition } from "../services/definition.ts";
import { reportFruitlessEdit } from "./additions.ts";
import { type Additions, FOLDER_MARK, isSingledOut, standingOf, textOf } from "./stand-in.ts";

/** What each stand-in's built-in part prints, and what holds once it is deleted. */
const VALUES: Record<string, [print: (service: ServiceDefinition) => unknown[], Partial<ServiceDefinition>]> = {
  params: [({ params }) => params, { params: [] }],
  sgid: [({ groups }) => groups, { groups: [] }],
  disabled: [({ disabled }) => [disabled], { disabled: false }],
  respawn: [({ respawn }) => [respawn], { respawn: false }],
  shutdown_on_terminate: [({ shutdownOnTerminate }) => [shutdownOnTerminate], { shutdownOnTerminate: false }],
  min_running_time: [({ minRunningTime }) => [minRunningTime], { minRunningTime: 500 }],
};
/** `touch` makes an empty file, which is true, where there is no stand-in. So it does here. */
const TOUCHED: Record<string, Partial<ServiceDefinition>> = {
  disabled: { disabled: true },
  respawn: { respawn: true },
  shutdown_on_terminate: { shutdownOnTerminate: true },
};

/** A `run` as it was laid is a real script, of one line, which the supervisor can skip. */
const LAID_RUN = /^#!\/bin\/sh\n# Built in\b.*\n# (exec \S+ "\$@")\n\1\n/;

export function isUntouchedRun(folder: string): boolean {
  const text = textOf(`${folder}/run`);
  return LAID_RUN.exec(text)?.[0] === text || standingOf(`${folder}/run`).is === "untouched";
}

export interface OwnFiles {
  /** The files that a packager has added or changed. */
  files: string[];
  /** For stand-ins with added lines: those, and what the built-in part prints. */
  extended: Map<string, [Additions, string]>;
}

/** Applies to a built-in service what has been deleted from its folder, and finds what is still to be read there. */
export function sortOutStandIns(service: ServiceDefinition, names: string[], log: Log): OwnFiles {
  const { folder } = service;
  const own = new Set(names.filter((name) => name !== FOLDER_MARK));
  const extended: OwnFiles["extended"] = new Map();
  if (!names.includes(FOLDER_MARK)) return { files: [...own], extended };
  for (const [file, [print, ifDeleted]] of Object.entries(VALUES)) {
    const path = `${folder}/${file}`;
    const standing = standingOf(path);
    if (standing.is === "deleted") Object.assign(service, ifDeleted, file === "params" && { hasOwnParams: true });
    if (standing.is === "extended")
      extended.set(file, [
        standing,
        print(service)
          .map((line) => `${line}\n`)
          .join(""),
      ]);
    if (standing.is !== "untouched" || !own.delete(file)) continue;
    if (TOUCHED[file] && isSingledOut(path)) Object.assign(service, TOUCHED[file]);
    else reportFruitlessEdit(path, log);
  }
  if (standingOf(`${folder}/run`).is === "deleted") service.run = undefined;
  else if (isUntouchedRun(folder)) own.delete("run");
  else if (existsSync(`${folder}/run`) && LAID_RUN.test(textOf(`${folder}/run`))) {
    log.warn({
      what: `${folder}/run has lines after its "exec".`,
      consequence: "They never run.",
      fix: `Put them before it, or in ${folder}/finish.`,
    });
  }
  return { files: [...own], extended };
}
