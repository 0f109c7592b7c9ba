import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, readdirSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { pipeline } from "node:stream/promises";
import { ExplainedError, errorMessage } from "@baseimage-gui/errors";
import type { Engine } from "../engine/connect.ts";
import { DATA_LABEL, type Data } from "./volumes.ts";

/** The files become the caller's, and lose any setuid bit. */
async function unpack(archive: NodeJS.ReadableStream, folder: string, signal: AbortSignal): Promise<void> {
  mkdirSync(folder, { recursive: true });
  const args = ["-xf", "-", "-C", folder, "--no-same-owner", "--no-same-permissions"];
  const tar = spawn("tar", args, { stdio: ["pipe", "ignore", "pipe"], signal });
  const sent = pipeline(archive, tar.stdin).then(() => undefined, errorMessage);
  const [[status], complaint, interruption] = await Promise.all([once(tar, "close"), text(tar.stderr), sent]);
  if (status !== 0 || interruption) throw new Error(complaint.split("\n")[0] || interruption || "tar failed");
}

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
      await unpack(await container.getArchive({ path: `/.data-${index}/.` }), join(draft, path), signal);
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
