import { ExplainedError } from "@baseimage-gui/errors";
import type { Entry } from "../build/context.ts";
import { obtainOrBuild } from "../build/images.ts";
import { Session } from "../build/session.ts";
import { openCatalogue } from "../catalogue/open.ts";
import { repositories } from "../distributions.ts";
import { provideEngine } from "../engine/choose.ts";
import type { Decision } from "../survey/application.ts";
import { containersOf, type Looking, tryPlaces } from "../survey/look.ts";
import type { Wishes } from "../survey/survey.ts";
import { decideOnDeb } from "./deb.ts";
import { copyIn, download, examineLocal } from "./intake.ts";
import type { Software } from "./source.ts";
import { readSystem } from "./system.ts";
import { decideOnUnpacked } from "./unpacked.ts";

/** Looks into a file in a container of the base image, which has the very libraries that the application will find. */
export async function lookIntoFile(
  source: Software,
  wishes: Wishes,
  options: Looking,
): Promise<Decision & { copies: Entry[] }> {
  const given = "path" in source ? await examineLocal(source.path) : source;
  const { distribution, base = `${repositories.gui}:${distribution.name}`, progress, signal } = options;
  const session = new Session(await provideEngine(progress, signal), options);
  const { Architecture } = await obtainOrBuild(session, base);
  const obstacles: string[] = [];
  const title = "url" in given ? "the download" : given.title;
  const decision = await tryPlaces(
    containersOf(session, base, options),
    title,
    obstacles,
    options,
    async (shell, step, container) => {
      const system = await readSystem(shell, base, Architecture);
      step.stage("url" in given ? "downloading" : "copying");
      if (!("url" in given)) await copyIn(container, given);
      const intake = "url" in given ? await download(shell, given.url) : given;
      const inspection = { shell, system, intake, wishes, step, catalogue: await openCatalogue(shell) };
      return (intake.file.name.endsWith(".deb") ? decideOnDeb : decideOnUnpacked)(inspection);
    },
  );
  if (decision) return { ...decision, copies: "url" in given ? [] : given.entries };
  throw new ExplainedError({
    what: `It could not look into ${title}. ${obstacles.map((obstacle) => obstacle.replace(/\.?$/, ".")).join(" ")}`,
    consequence: "Nothing was written.",
    fix: "If a server could not be reached, --network names another network to try.",
  });
}
