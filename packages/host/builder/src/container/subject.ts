import { resolve } from "node:path";
import { ExplainedError } from "@baseimage-gui/errors";
import { buildFolder } from "../build/folder.ts";
import { obtainOrBuild } from "../build/images.ts";
import type { Session } from "../build/session.ts";
import type { Flavour } from "../distributions.ts";
import { ExitCode } from "../exit-code.ts";
import { nameUndeployed } from "../update/deployment.ts";

export const FLAVOUR_LABEL = "baseimage-gui.flavour";

/** An image to run or test. */
export interface Subject {
  name: string;
  /** The name by which the engine knows it, which a folder gets by being built. */
  reference: string;
  id: string;
  flavour: Flavour;
  /** A base image itself, which has no application yet. */
  isBare: boolean;
  /** The paths that its image declares with VOLUME. */
  volumes: string[];
}

/** No image's name starts like a path. */
export const isFolder = (argument: string): boolean => /^([./]|[A-Za-z]:\\)/.test(argument);

/** `argument` is an image's name, or the path of a folder with a Dockerfile. */
export async function findSubject(session: Session, argument: string, args: Record<string, string>): Promise<Subject> {
  const name = isFolder(argument) ? (await buildFolder(session, resolve(argument), { args })).name : argument;
  const { Id: id, Config } = await obtainOrBuild(session, name);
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
  if (isFolder(argument)) await nameUndeployed(session, resolve(argument), id);
  // Newest first. Our Dockerfile ends with that label, so files after it are a packager's.
  const history: { CreatedBy: string }[] = await session.engine.docker.getImage(id).history();
  const last = history.find(({ CreatedBy }) => CreatedBy.includes(FLAVOUR_LABEL) || !/\bLABEL /.test(CreatedBy));
  const isBare = last?.CreatedBy.includes(FLAVOUR_LABEL) ?? false;
  return {
    name: argument,
    reference: name,
    id,
    flavour,
    isBare,
    volumes: Object.keys({ "/config": {}, ...Config.Volumes }),
  };
}
