// Builds a packager's folder.
import { basename } from "node:path";
import { repositories, tagsOf } from "../distributions.ts";
import { inspectImage } from "../engine/connect.ts";
import { shortHash } from "../short-hash.ts";
import { version } from "../sources.ts";
import { listFolder } from "./context.ts";
import { parentsOf, readDockerfile, replaceParents } from "./dockerfile.ts";
import { buildDistribution, findOwnBase, obtainOrBuild } from "./images.ts";
import { type Built, type Recipe, runBuild } from "./run-build.ts";
import { allFinished, type Session } from "./session.ts";
import { obtain } from "./upstream.ts";

export interface FolderOptions {
  tag?: string;
  args?: Record<string, string>;
  /** By default the engine's. */
  architecture?: string;
}

/** An image that a Dockerfile starts from. */
export interface Parent {
  /** As the Dockerfile has it. */
  name: string;
  /** The image of that name, for the architecture. */
  original: string;
  /** What is built on: the original, or what `update` has made of it. */
  id: string;
}

/** On a base image with upgraded packages: the id of the one that it was made from. */
export const UPGRADED_LABEL = "baseimage-gui.upgraded-from";
/** Not in the cache's repository, since `clean` would then bring the old packages back. */
export const upgradedNameOf = (name: string, architecture: string): string =>
  `baseimage-gui-upgraded:${name.replace(/\W+/g, "-").slice(-80)}-${architecture}-${shortHash(name)}`;

/** As `build` names one of several architectures. */
export function foreignNameOf(name: string, architecture: string): string | undefined {
  const own = findOwnBase(name);
  return own && `${repositories[own.flavour]}:${tagsOf(own.distribution, version).at(-1)}-${architecture}`;
}

async function obtainOriginal(session: Session, name: string, architecture: string): Promise<string> {
  if (architecture === session.engine.architecture) return (await obtainOrBuild(session, name)).Id;
  const [own, foreignName] = [findOwnBase(name), foreignNameOf(name, architecture)];
  if (!own || !foreignName) return (await obtain(session, name, architecture)).Id;
  const known = await inspectImage(session.engine, foreignName);
  const variant = { flavour: own.flavour, architecture };
  return known?.Id ?? (await buildDistribution(session, own.distribution.name, foreignName, variant)).id;
}

export function findParents(session: Session, folder: string, options: FolderOptions): Promise<Parent[]> {
  const { args = {}, architecture = session.engine.architecture } = options;
  const find = async (name: string): Promise<Parent> => {
    const original = await obtainOriginal(session, name, architecture);
    const upgraded = await inspectImage(session.engine, upgradedNameOf(name, architecture));
    return { name, original, id: upgraded?.Config.Labels?.[UPGRADED_LABEL] === original ? upgraded.Id : original };
  };
  return allFinished(parentsOf(readDockerfile(folder), args).map(find));
}

export function recipeOf({ engine }: Session, folder: string, parents: Parent[], options: FolderOptions): Recipe {
  const { tag, args = {}, architecture = engine.architecture } = options;
  const isForeign = architecture !== engine.architecture;
  const replaced = parents.filter(({ id, original }) => isForeign || id !== original);
  const ids = new Map(replaced.map(({ name, id }) => [name, id]));
  return {
    title: tag ?? `folder (${basename(folder)})`,
    tag,
    dockerfile: "Dockerfile",
    ...(ids.size > 0 && { instructions: replaceParents(readDockerfile(folder), args, ids) }),
    context: listFolder(folder, "Dockerfile"),
    parents: parents.map(({ id }) => id),
    args,
    ...(isForeign && { architecture }),
  };
}

/** Builds the Dockerfile in a folder. Without a tag, the image gets one from the hash of its inputs. */
export async function buildFolder(session: Session, folder: string, options: FolderOptions = {}): Promise<Built> {
  return runBuild(session, recipeOf(session, folder, await findParents(session, folder, options), options));
}
