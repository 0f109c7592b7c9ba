import { ExplainedError } from "@baseimage-gui/errors";
import { isUntouchedRun, standingOf } from "@baseimage-gui/supervisor";
import type { DesktopService } from "../context.ts";
import { IGNORED, PROXY } from "./nginx-files.ts";

/** The web server does the work of these services of the original image. They remain as groups. */
export function formerService(name: string, setting?: string): DesktopService {
  return ({ log }) => {
    const folder = `/etc/services.d/${name}`;
    const run = standingOf(`${folder}/run`);
    const hasOwnRun = run.is === "replaced" && !isUntouchedRun(folder);
    const changed = ["run", "params", "is_ready"].find((file) => {
      const { is } = standingOf(`${folder}/${file}`);
      return is === "extended" || (is === "replaced" && !hasOwnRun);
    });
    if (changed) {
      const what = `${folder}/${changed} has been changed, but ${name} is no program here: the service "web" does its work.`;
      throw new ExplainedError({
        what,
        consequence: IGNORED,
        fix: `Use the settings of the web server instead. ${PROXY}`,
      });
    }
    if (!setting || (run.is !== "deleted" && !hasOwnRun)) return { disabled: !setting && run.is === "deleted" };
    log.warn({
      what: `${folder}/run has been ${run.is}, but the service "web" does its work.`,
      consequence: "That goes on as before.",
      fix: `To switch it off, use ${setting}.`,
    });
    return {};
  };
}
