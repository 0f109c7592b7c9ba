import { readdirSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import type { Readable } from "node:stream";
import { ExplainedError, errorMessage } from "@baseimage-gui/errors";
import type { Engine } from "../engine/connect.ts";
import { unpack } from "./unpack.ts";
import { DATA_LABEL, type Data } from "./volumes.ts";

/** An engine hands files out only from a container. That one never starts, so any image will do. */
async function findAnyImage({ docker }: Engine): Promise<string> {
  // The oldest is the least likely to be a build's, which may go at any moment.
  const [image] = (await docker.listImages()).sort((a, b) => a.Created - b.Created);
  if (image) return image.Id;
  throw new ExplainedError({
    what: "The engine has no image, and needs one to read a volume.",
    consequence: "Nothing was copied.",
    fix: 'Run "baseimage-gui build debian-13" first.',
  });
}

/** Puts /config into `folder`/config, and so on. They get those names only when all is there. */
export async function copyData(
  engine: Engine,
  { name, volumes }: Data,
  folder: string,
  signal: AbortSignal,
): Promise<void> {
  // Inner ones first, so that no link of an outer one can lead them out of the folder.
  const paths = Object.keys(volumes).sort().reverse();
  const container = await engine.docker.createContainer({
    Image: await findAnyImage(engine),
    Cmd: ["none"],
    Labels: { [DATA_LABEL]: name },
    NetworkDisabled: true,
    HostConfig: { Binds: paths.map((path, index) => `${volumes[path]}:/.data-${index}:ro`) },
  });
  const draft = join(folder, "incomplete-copy");
  try {
    for (const [index, path] of paths.entries()) {
      // Without the dot, Docker puts the folder's name before each file and Podman does not.
      const archive = await container.getArchive({ path: `/.data-${index}/.` });
      await unpack(archive as Readable, join(draft, path), signal);
    }
    for (const top of readdirSync(draft)) renameSync(join(draft, top), join(folder, top));
  } catch (error) {
    throw new ExplainedError({
      what: `The copy broke off: ${errorMessage(error)}.`,
      consequence: "Nothing was copied. The kept files are unchanged.",
      fix: `Check that ${folder} can be written and has room, and try again.`,
    });
  } finally {
    await container.remove({ v: true });
    rmSync(draft, { recursive: true, force: true });
  }
}
