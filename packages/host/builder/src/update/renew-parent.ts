// Gives the base image that a Dockerfile starts from the newest packages. No name changes until the update has worked.
import { foreignNameOf, type Parent, UPGRADED_LABEL, upgradedNameOf } from "../build/folder.ts";
import { buildDistribution, findOwnBase } from "../build/images.ts";
import { runBuild } from "../build/run-build.ts";
import { CACHE_REPOSITORY, type Session } from "../build/session.ts";
import { FLAVOUR_LABEL } from "../container/subject.ts";
import { repositories, tagsOf } from "../distributions.ts";
import { inspectImage } from "../engine/connect.ts";
import { version } from "../sources.ts";

export interface RenewedParent extends Parent {
  /** The names through which later builds find it. */
  names: string[];
}

/** An image without apt and apk has no packages. */
const UPGRADE = "if command -v apt-get || command -v apk; then /opt/base/bin/upg-pkg; fi";

/** A base image that this command makes is made afresh, with its layer. Another of ours gets an upgrade on top. */
export async function renewParent(session: Session, parent: Parent, architecture: string): Promise<RenewedParent> {
  const { engine } = session;
  const { name, original } = parent;
  const isForeign = architecture !== engine.architecture;
  const own = findOwnBase(name);
  if (own) {
    const { distribution, flavour } = own;
    const draft = `${CACHE_REPOSITORY}:renewed-${distribution.name}-${flavour}-${architecture}`;
    const { id } = await buildDistribution(session, distribution.name, draft, { flavour, architecture });
    const names = isForeign
      ? [foreignNameOf(name, architecture) as string]
      : tagsOf(distribution, version).map((tag) => `${repositories[flavour]}:${tag}`);
    return { ...parent, id, names };
  }
  const { Labels, User, OnBuild } = (await inspectImage(engine, original))?.Config ?? {};
  // A build on top would use up its ONBUILD instructions.
  if (!Labels?.[FLAVOUR_LABEL] || OnBuild?.length) {
    session.progress.note(`${name} keeps its own packages. --pull fetches a newer image of that name.`);
    return { ...parent, names: [] };
  }
  const steps = User ? ["USER root", `RUN ${UPGRADE}`, `USER ${User}`] : [`RUN ${UPGRADE}`];
  const { id } = await runBuild(session, {
    title: `upgrade of ${name.slice(-60)}`,
    dockerfile: "Dockerfile",
    instructions: [`FROM ${original}`, ...steps, `LABEL ${UPGRADED_LABEL}=${original}`].join("\n"),
    context: [],
    parents: [original],
    ...(isForeign && { architecture }),
  });
  return { ...parent, id, names: [upgradedNameOf(name, architecture)] };
}
