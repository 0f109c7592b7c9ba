import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { pipeline } from "node:stream/promises";
import { ExplainedError, errorMessage } from "@baseimage-gui/errors";
import { FLAVOUR_LABEL } from "../container/subject.ts";
import type { Engine } from "../engine/connect.ts";
import type { Data } from "./volumes.ts";

/** The files become the caller's, and lose any setuid bit. */
async function unpack(archive: NodeJS.ReadableStream, folder: string, signal: AbortSignal): Promise<void> {
  mkdirSync(folder, { recursive: true });
  const args = ["-xf", "-", "-C", folder, "--strip-components=1", "--no-same-owner", "--no-same-permissions"];
  const tar = spawn("tar", args, { stdio: ["pipe", "ignore", "pipe"], signal });
  const sent = pipeline(archive, tar.stdin).then(() => undefined, errorMessage);
  const [[status], complaint, interruption] = await Promise.all([once(tar, "close"), text(tar.stderr), sent]);
  if (status !== 0 || interruption) throw new Error(complaint.split("\n")[0] || interruption || "tar failed");
}

/** An engine hands files out only from a container. That one never starts, so any image will do. */
async function findAnyImage({ docker }: Engine): Promise<string> {
  const images = await docker.listImages();
  const image = images.find(({ Labels }) => Labels?.[FLAVOUR_LABEL]) ?? images[0];
  if (image) return image.Id;
  throw new ExplainedError({
    what: "The engine has no image, and needs one to read a volume.",
    consequence: "Nothing was copied.",
    fix: 'Run "baseimage-gui build debian-13" first.',
  });
}

/** Puts /config into `folder`/config, and so on. */
export async function copyData(engine: Engine, { volumes }: Data, folder: string, signal: AbortSignal): Promise<void> {
  // Inner ones first, so that no link of an outer one can lead them out of the folder.
  const paths = Object.keys(volumes).sort().reverse();
  const container = await engine.docker.createContainer({
    Image: await findAnyImage(engine),
    Cmd: ["none"],
    NetworkDisabled: true,
    HostConfig: { Binds: paths.map((path, index) => `${volumes[path]}:/.data-${index}:ro`) },
  });
  try {
    for (const [index, path] of paths.entries()) {
      await unpack(await container.getArchive({ path: `/.data-${index}` }), join(folder, path), signal);
    }
  } catch (error) {
    throw new ExplainedError({
      what: `The copy broke off: ${errorMessage(error)}.`,
      consequence: `What is in ${folder} is incomplete. The kept files are unchanged.`,
      fix: "Remove that folder, check the room on its disk, and try again.",
    });
  } finally {
    await container.remove({ v: true });
  }
}
