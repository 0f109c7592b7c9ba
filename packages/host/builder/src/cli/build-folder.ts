// `build ./FOLDER`: an application's image, under the name by which it is deployed.
import { resolve } from "node:path";
import { readDockerfile } from "../build/dockerfile.ts";
import { buildFolder } from "../build/folder.ts";
import { deploy, findDeployment } from "../update/deployment.ts";
import { saveImage } from "../update/save.ts";
import { megabytes, table } from "./display.ts";
import { buildArguments, type CommonOptions, openSession } from "./options.ts";
import { printResult, usageError } from "./outcome.ts";

export interface FolderBuildOptions extends CommonOptions {
  tag?: string;
  platform?: string[];
  buildArg?: string[];
  save?: string;
}

const FOR_BASE_IMAGES = ["all", "gui", "headless", "base", "repository", "push", "pull", "source", "revision"];

export async function buildApplication(
  paths: string[],
  options: FolderBuildOptions,
  signal: AbortSignal,
): Promise<void> {
  const [architecture, ...more] = options.platform ?? [];
  if (paths.length > 1 || more.length > 0) {
    throw usageError("A folder is built by itself, and for one platform.", "Give one folder and one --platform.");
  }
  const misplaced = options.cache === false ? "no-cache" : FOR_BASE_IMAGES.find((name) => name in options);
  if (misplaced) {
    throw usageError(
      `--${misplaced} is for base images.`,
      'Leave it out. "update" brings in a folder\'s newest packages.',
    );
  }
  const folder = resolve(paths[0] as string);
  readDockerfile(folder);
  const session = await openSession(options, signal);
  const deployment = findDeployment(session, folder, options.tag);
  const { id } = await buildFolder(session, folder, {
    args: { ...deployment.args, ...buildArguments(options) },
    architecture,
  });
  const previous = (await deploy(session.engine, deployment, id)) ? deployment.previous : null;
  if (options.save) await saveImage(session, deployment.name, options.save);
  const { Architecture, Size } = await session.engine.docker.getImage(id).inspect();
  const result = { image: deployment.name, id, architecture: Architecture, size: Size, previous };
  printResult(options.json, result, table([[deployment.name, Architecture, megabytes(Size), "built"]]));
}
