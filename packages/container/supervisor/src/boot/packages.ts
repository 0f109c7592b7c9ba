import { ExplainedError, NOT_STARTED } from "@baseimage-gui/errors";
import { run } from "@baseimage-gui/programs";
import type { Context } from "../flavour.ts";
import { requireWritableSystem } from "../identity/needs-root.ts";
import { INTERRUPTED_SCRIPT_MS } from "./steps.ts";

export function runHelper(helper: string, args: string[], { environment, log, signal }: Context): Promise<number> {
  const options = { environment, folder: "/", signal, onLines: log.lines, killAfterMs: INTERRUPTED_SCRIPT_MS };
  return run([`/opt/base/${helper}`, ...args], options);
}

export async function setPackagesMirror(context: Context): Promise<void> {
  const mirror = context.settings.PACKAGES_MIRROR;
  if (mirror === null) return;
  context.log.showProgress();
  context.log.info(`setting packages mirror to '${mirror.replace(/\/\/[^/]*@/, "//***@")}'...`);
  try {
    requireWritableSystem("PACKAGES_MIRROR", "The repository list is unchanged.", "Leave it out");
  } catch (error) {
    return context.log.warn((error as ExplainedError).explanation);
  }
  // It reads the variable itself: a mirror's address can hold a password, which a command line would show.
  const status = await runHelper("libexec/set-packages-mirror", [], context);
  if (status === 0) return;
  const fix = "See the output above, or leave PACKAGES_MIRROR out.";
  throw new ExplainedError(
    { what: "The repository list could not be changed.", consequence: NOT_STARTED, fix },
    status,
  );
}

export async function installPackages(context: Context): Promise<void> {
  for (const variable of ["INSTALL_PACKAGES", "INSTALL_PACKAGES_INTERNAL"] as const) {
    const missing: string[] = [];
    for (const name of context.settings[variable]) {
      if ((await runHelper("bin/check-pkg", [name], context)) !== 0) missing.push(name);
    }
    if (missing.length === 0) continue;
    const names = missing.join(" ");
    requireWritableSystem(variable, NOT_STARTED, `Build an image with "RUN add-pkg ${names}"`);
    context.log.showProgress();
    context.log.info(`installing ${names}...`);
    const status = await runHelper("bin/add-pkg", missing, context);
    if (status === 0) continue;
    const fix = `Check the names in ${variable}, and that the container reaches its package mirror.`;
    throw new ExplainedError({ what: `Installing ${names} failed.`, consequence: NOT_STARTED, fix }, status);
  }
}
