import { resolve } from "node:path";
import { ExplainedError } from "@baseimage-gui/errors";
import { buildDistribution, buildFolder } from "../build/images.ts";
import type { Session } from "../build/session.ts";
import { obtainByName } from "../build/upstream.ts";
import { distributions, type Flavour, repositories, tagsOf } from "../distributions.ts";
import { inspectImage } from "../engine/connect.ts";
import { ExitCode } from "../exit-code.ts";
import { version } from "../sources.ts";

export const FLAVOUR_LABEL = "baseimage-gui.flavour";

/** An image to run or test. */
export interface Subject {
  name: string;
  id: string;
  flavour: Flavour;
  /** A base image itself, which has no application yet. */
  isBare: boolean;
}

/** No image's name starts like a path. */
export const isFolder = (argument: string): boolean => /^([./]|[A-Za-z]:\\)/.test(argument);

async function buildIfMissingBase(session: Session, name: string): Promise<void> {
  for (const flavour of ["gui", "headless"] as const) {
    const isNamed = (tag: string): boolean => name === `${repositories[flavour]}:${tag}`;
    const distribution = distributions.find((candidate) => tagsOf(candidate, version).some(isNamed));
    if (!distribution || (await inspectImage(session.engine, name))) continue;
    session.progress.note(`The engine does not have ${name} yet, so that is built first.`);
    await buildDistribution(session, distribution.name, name, { flavour });
  }
}

/** `argument` is an image's name, or the path of a folder with a Dockerfile. */
export async function findSubject(session: Session, argument: string, args: Record<string, string>): Promise<Subject> {
  const name = isFolder(argument) ? (await buildFolder(session, resolve(argument), { args })).name : argument;
  await buildIfMissingBase(session, name);
  const { Id: id, Config } = await obtainByName(session, name);
  const flavour = Config.Labels?.[FLAVOUR_LABEL];
  if (flavour !== "gui" && flavour !== "headless") {
    throw new ExplainedError(
      {
        what: `${argument} is not made from one of this project's images.`,
        consequence: "It was not started.",
        fix: 'Start its Dockerfile with "FROM baseimage-gui:debian-13", or put the desktop on it with "build --base".',
      },
      ExitCode.usage,
    );
  }
  // Newest first. Our Dockerfile ends with that label, so files after it are a packager's.
  const history: { CreatedBy: string }[] = await session.engine.docker.getImage(id).history();
  const last = history.find(({ CreatedBy }) => CreatedBy.includes(FLAVOUR_LABEL) || !/\bLABEL /.test(CreatedBy));
  return { name: argument, id, flavour, isBare: last?.CreatedBy.includes(FLAVOUR_LABEL) ?? false };
}
