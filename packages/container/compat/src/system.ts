import { chmodSync, chownSync, mkdirSync } from "node:fs";
import { NOT_STARTED } from "@baseimage-gui/errors";
import { nonEmptyLines, readTextFile } from "@baseimage-gui/files";
import { type Context, clearTmp, findPlantedLink, type Step, tryTo } from "@baseimage-gui/supervisor";

/** /var/log leads into a volume, so the folders that packages made there during the build are made again. */
function restoreLogFolders(context: Context): void {
  for (const line of nonEmptyLines(readTextFile("/defaults/log-folders", NOT_STARTED) ?? "")) {
    const [mode = "", uid, gid, ...name] = line.split(" ");
    const path = `/config/log/${name.join(" ")}`;
    tryTo(context, () => {
      if (findPlantedLink(path)) return;
      mkdirSync(path);
      chmodSync(path, Number.parseInt(mode, 8));
      chownSync(path, Number(uid), Number(gid));
    });
  }
}

function prepareForRoot(context: Context): void {
  if (process.getuid?.() === 0) context.environment.HOME = "/root";
  restoreLogFolders(context);
}

/** Neither convention empties /run, and their daemons, not the application's user, own what is in /var/log. */
export function fitSteps(steps: Step[], hasApplication: boolean): { preparation: Step[]; rest: Step[] } {
  const isPreparation = ({ name }: Step): boolean => name === "09-var-dirs.sh" || name === "10-init-users.sh";
  const dropped = ["08-clear-tmp-dir.sh", ...(hasApplication ? [] : ["85-take-config-ownership.sh", "89-info.sh"])];
  return {
    preparation: [
      { name: "08-clear-tmp-dir.sh", run: async (context) => void clearTmp(context), isRoutine: true },
      ...steps.filter(isPreparation),
      { name: "compat", run: async (context) => void prepareForRoot(context), isRoutine: true },
    ],
    rest: steps.filter((step) => !isPreparation(step) && !dropped.includes(step.name)),
  };
}
