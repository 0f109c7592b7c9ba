// The names under which a folder's image is deployed: the one in its compose file, and one for the image before it.
import { basename } from "node:path";
import { ExplainedError } from "@baseimage-gui/errors";
import { LOCAL_REGISTRY, readComposeBuild } from "../build/compose-file.ts";
import type { Session } from "../build/session.ts";
import { type Engine, inspectImage } from "../engine/connect.ts";
import { parseReference } from "../engine/reference.ts";
import { removeIfOnlyCached } from "./leftovers.ts";

export interface Deployment {
  name: string;
  previous: string;
  /** The compose file's, for the Dockerfile. */
  args: Record<string, string>;
  /** `docker compose up` would use the image of this name. */
  isComposed: boolean;
}

export function findDeployment({ progress }: Session, folder: string, given?: string): Deployment {
  const compose = readComposeBuild(folder);
  const words = basename(folder)
    .toLowerCase()
    .slice(0, 100)
    .match(/[a-z0-9]+/g);
  const wanted = given ?? compose?.image ?? `${LOCAL_REGISTRY}/${words?.join("-") ?? "app"}`;
  const { repository, tag = "latest" } = parseReference(wanted);
  const name = `${repository}:${tag}`;
  if (compose && !compose.image) {
    progress.note(`WARNING: ${compose.file} names no image, so Compose keeps its own. Add "image: ${name}" there.`);
  }
  const previous = `${repository}:${tag === "latest" ? "" : `${tag}-`}previous`;
  return { name, previous, args: compose?.args ?? {}, isComposed: compose?.image === wanted };
}

export async function tagImage({ docker }: Engine, id: string, name: string): Promise<void> {
  const { repository: repo, tag = "latest" } = parseReference(name);
  await docker.getImage(id).tag({ repo, tag });
}

/** Gives `id` the deployment's name, and says whether the image that had it is kept as the previous one. */
export async function deploy(engine: Engine, { name, previous }: Deployment, id: string): Promise<boolean> {
  const old = await inspectImage(engine, name);
  if (old?.Id === id) return false;
  const older = old && (await inspectImage(engine, previous));
  if (old) await tagImage(engine, old.Id, previous);
  await tagImage(engine, id, name);
  if (older) await removeIfOnlyCached(engine, older.Id);
  return old !== undefined;
}

/** After `run` or `test`, the compose file's name follows the folder, until something has been deployed under it. */
export async function nameUndeployed({ engine, progress }: Session, folder: string, id: string): Promise<void> {
  let compose: ReturnType<typeof readComposeBuild>;
  try {
    compose = readComposeBuild(folder);
  } catch (error) {
    if (!(error instanceof ExplainedError)) throw error;
    progress.note(`WARNING: ${error.message}`);
  }
  const name = compose?.image;
  if (!name?.startsWith(`${LOCAL_REGISTRY}/`) || Object.keys(compose?.args ?? {}).length > 0) return;
  const old = await inspectImage(engine, name);
  if (old?.Id === id) return;
  const containers = old ? await engine.docker.listContainers({ all: true }) : [];
  const isComposed = containers.some(
    ({ ImageID, Labels }) => ImageID === old?.Id && Labels?.["com.docker.compose.project"],
  );
  if (!old || (!isComposed && old.Architecture === engine.architecture)) return tagImage(engine, id, name);
  progress.note(`The deployed image, ${name}, is another build. "baseimage-gui build" with this folder replaces it.`);
}
