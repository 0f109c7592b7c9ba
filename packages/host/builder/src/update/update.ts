import { isDeepStrictEqual } from "node:util";
import { ExplainedError } from "@baseimage-gui/errors";
import type { ImageInspectInfo } from "dockerode";
import { parentsOf, readDockerfile } from "../build/dockerfile.ts";
import { type FolderOptions, findParents, recipeOf } from "../build/folder.ts";
import { findOwnBase } from "../build/images.ts";
import { nameOf, runBuild } from "../build/run-build.ts";
import { allFinished, Session } from "../build/session.ts";
import { obtain } from "../build/upstream.ts";
import { inspectImage } from "../engine/connect.ts";
import { ExitCode } from "../exit-code.ts";
import { inStep } from "../progress.ts";
import { type Deployment, deploy, tagImage } from "./deployment.ts";
import { findChangedFiles, readInventory } from "./inventory.ts";
import { removeIfOnlyCached, removeSuperseded } from "./leftovers.ts";
import { type Changes, comparePackages } from "./packages.ts";
import { renewParent } from "./renew-parent.ts";

export interface Update extends Changes {
  image: string;
  id: string;
  /** The name of the image that it has replaced. */
  previous: string | null;
  /** There was no image to compare with. */
  isFirst: boolean;
  changed: boolean;
  version: { from: string | null; to: string | null };
  /** Looked for only if no package has changed, and cut off after MOST_FILES. */
  files: string[];
}

type Difference = Omit<Update, "image" | "id" | "previous">;
type Wishes = Required<Omit<FolderOptions, "tag">>;
const MOST_FILES = 100;

function settingsOf({ Architecture, Config }: ImageInspectInfo): unknown[] {
  const { Env, Cmd, Entrypoint, ExposedPorts, Volumes, User, WorkingDir, Healthcheck } = Config;
  return [Architecture, Env, Cmd, Entrypoint, ExposedPorts, Volumes, User, WorkingDir, Healthcheck];
}

function compare(session: Session, old: ImageInspectInfo | undefined, id: string): Promise<Difference> {
  return inStep(session.progress, "comparison", async () => {
    const after = await readInventory(session, id);
    const before = old ? await readInventory(session, old.Id) : { ...after, version: null };
    const changes = comparePackages(before.packages, after.packages);
    const difference = { ...changes, isFirst: !old, version: { from: before.version, to: after.version } };
    const hasChanges = Object.values(changes).flat().length > 0 || before.version !== after.version;
    if (!old || hasChanges) return { ...difference, changed: true, files: [] };
    const files = old.Id === id ? [] : await findChangedFiles(session, old.Id, id);
    const isSetAlike = isDeepStrictEqual(
      settingsOf(old),
      settingsOf(await session.engine.docker.getImage(id).inspect()),
    );
    return { ...difference, changed: files.length > 0 || !isSetAlike, files: files.slice(0, MOST_FILES) };
  });
}

/** Unlike our own base images, others' are pulled before the build, and only on request. */
async function pullParents(session: Session, folder: string, { args, architecture }: Wishes): Promise<void> {
  const names = parentsOf(readDockerfile(folder), args).filter((name) => !findOwnBase(name));
  await allFinished(names.map((name) => obtain(session, name, architecture)));
}

async function optionsFor(
  session: Session,
  deployment: Deployment,
  { args, architecture }: FolderOptions,
): Promise<Wishes> {
  const deployed = await inspectImage(session.engine, deployment.name);
  return {
    args: { ...deployment.args, ...args },
    architecture: architecture ?? deployed?.Architecture ?? session.engine.architecture,
  };
}

/** Builds a folder with the newest packages. Only then do the names by which `run` and Compose find it change. */
async function rebuild(session: Session, folder: string, deployment: Deployment, options: Wishes): Promise<Update> {
  const { engine } = session;
  const afresh = new Session(engine, { ...session.options, noCache: true });
  if (session.options.pull) await pullParents(afresh, folder, options);
  const parents = await findParents(session, folder, options);
  const cached = nameOf(recipeOf(session, folder, parents, options));
  const old = (await inspectImage(engine, deployment.name)) ?? (await inspectImage(engine, cached));

  const renewed = await allFinished(parents.map((parent) => renewParent(afresh, parent, options.architecture)));
  const built = await runBuild(afresh, recipeOf(session, folder, renewed, options));
  const difference = await compare(session, old, built.id);
  session.options.signal?.throwIfAborted();

  if (old) await tagImage(engine, old.Id, deployment.name);
  if (old && !difference.changed) {
    // The old image stays, so that Compose restarts nothing and the previous one remains the way back.
    await tagImage(engine, old.Id, cached);
    await removeIfOnlyCached(engine, built.id);
    return { image: deployment.name, id: old.Id, previous: null, ...difference };
  }
  for (const { id, names } of renewed) for (const name of names) await tagImage(engine, id, name);
  const hasPrevious = await deploy(engine, deployment, built.id);
  return { image: deployment.name, id: built.id, previous: hasPrevious ? deployment.previous : null, ...difference };
}

export async function update(
  session: Session,
  folder: string,
  deployment: Deployment,
  given: FolderOptions,
): Promise<Update> {
  const options = await optionsFor(session, deployment, given);
  const before = await session.engine.docker.listImages();
  try {
    return await rebuild(session, folder, deployment, options);
  } finally {
    await removeSuperseded(session.engine, before, parentsOf(readDockerfile(folder), options.args).some(findOwnBase));
  }
}

/** The previous image keeps its own name too, so going back twice is the same as once. */
export async function rollBack(
  session: Session,
  folder: string,
  deployment: Deployment,
  given: FolderOptions,
): Promise<Update> {
  const { engine } = session;
  const previous = await inspectImage(engine, deployment.previous);
  if (!previous) {
    const what = `The engine has no ${deployment.previous}.`;
    const fix = "That is kept by an update that changes something.";
    throw new ExplainedError({ what, consequence: "There is nothing to go back to.", fix }, ExitCode.usage);
  }
  const options = await optionsFor(session, deployment, { ...given, architecture: previous.Architecture });
  const cached = nameOf(recipeOf(session, folder, await findParents(session, folder, options), options));
  const difference = await compare(session, await inspectImage(engine, deployment.name), previous.Id);
  session.options.signal?.throwIfAborted();
  for (const name of [cached, deployment.name]) await tagImage(engine, previous.Id, name);
  return { image: deployment.name, id: previous.Id, previous: null, ...difference };
}
