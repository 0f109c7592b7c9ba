// An update replaces more than 1 GB of intermediate images, so a weekly one would fill the disk.
import type { ImageInfo } from "dockerode";
import { INPUTS_LABEL } from "../build/run-build.ts";
import { isCacheName, STAGE_LABEL } from "../build/session.ts";
import { type Engine, inspectImage } from "../engine/connect.ts";

/** False if a container or another image needs it. */
export async function removeUnlessUsed({ docker }: Engine, name: string): Promise<boolean> {
  try {
    await docker.getImage(name).remove();
    return true;
  } catch (error) {
    const { statusCode } = error as { statusCode?: number };
    if (statusCode !== 404 && statusCode !== 409) throw error;
    return statusCode === 404;
  }
}

/** Removes an image that only the cache still names. */
export async function removeIfOnlyCached(engine: Engine, id: string): Promise<void> {
  const names = (await inspectImage(engine, id))?.RepoTags ?? [];
  if (names.every(isCacheName))
    for (const name of names.length > 0 ? names : [id]) await removeUnlessUsed(engine, name);
}

/** Of the images that the engine had `before`, removes those that the cache has had newer ones for since. */
export async function removeSuperseded(engine: Engine, before: ImageInfo[], hasNewLayer: boolean): Promise<void> {
  const earlier = new Map(before.map((image) => [image.Id, image]));
  function isSuperseded({ Id, Labels }: ImageInfo): boolean {
    if (earlier.get(Id)?.RepoTags?.some(isCacheName)) return true;
    if (!hasNewLayer) return false;
    // The classic builder also runs the headless stage on its way to the other flavour.
    return earlier.has(Id)
      ? Boolean(Labels?.[STAGE_LABEL])
      : Labels?.["org.opencontainers.image.title"] === "baseimage" && !Labels[INPUTS_LABEL];
  }
  const unnamed = await engine.docker.listImages({ filters: { dangling: ["true"] } });
  for (const { Id } of unnamed.filter(isSuperseded)) await removeUnlessUsed(engine, Id);
}
