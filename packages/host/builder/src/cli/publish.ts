import { ExplainedError, errorMessage, quote } from "@baseimage-gui/errors";
import type { Command } from "commander";
import type { Session } from "../build/session.ts";
import { inspectImage } from "../engine/connect.ts";
import { parseReference } from "../engine/reference.ts";
import { publish } from "../publish/publish.ts";
import { readText } from "../text-file.ts";
import { table } from "./display.ts";
import { type CommonOptions, openSession, subcommand } from "./options.ts";
import { exitCodeOf, printProblem, printResult, problemOf, usageError } from "./outcome.ts";

/** An image as `build --json` lists it. */
interface Listed {
  id: string;
  architecture: string;
  names: string[];
  /** The names that its architectures share in the registry. */
  publishedAs: string[];
}

const isNames = (value: unknown): boolean =>
  Array.isArray(value) && value.length > 0 && value.every((name) => typeof name === "string");

/** A short id or a name could come to mean another image. */
const isListed = (image: Partial<Listed> | null): boolean =>
  typeof image?.id === "string" &&
  /^(sha256:)?[0-9a-f]{64}$/.test(image.id) &&
  typeof image.architecture === "string" &&
  isNames(image.names) &&
  isNames(image.publishedAs);

function checkNames(images: Listed[]): void {
  const references = images.flatMap(({ names, publishedAs }) => [...names, ...publishedAs]).map(parseReference);
  const repository = references[0]?.repository ?? "";
  if (!repository.includes("/")) {
    throw usageError(`${quote(repository)} is not a repository of yours.`, "Build with --repository REGISTRY/NAME.");
  }
  const isOneImage =
    references.every((reference) => reference.repository === repository && !reference.digest) &&
    new Set(images.map(({ architecture }) => architecture)).size === images.length &&
    new Set(images.map(({ names }) => names[0])).size === images.length;
  if (!isOneImage) {
    throw usageError(
      `The names or architectures of the images for ${quote(repository)} contradict one another.`,
      'Use the output of "build --json" as it is.',
    );
  }
}

/** The file's images, with the architectures of each together. */
function readBuilt(file: string): Listed[][] {
  const refuse = (reason: string): ExplainedError =>
    usageError(`${quote(file)} ${reason}.`, 'Write it with "baseimage-gui build ... --json >FILE".');
  let images: Listed[] | undefined;
  try {
    images = JSON.parse(readText(file))?.images;
  } catch (error) {
    throw error instanceof ExplainedError ? error : refuse(`cannot be read: ${errorMessage(error)}`);
  }
  if (!Array.isArray(images) || images.length === 0) throw refuse("lists no images");
  if (!images.every(isListed)) throw refuse("has an image without its full id, its architecture or its names");
  const groups = new Map<string | undefined, Listed[]>();
  for (const image of images) groups.set(image.publishedAs[0], [...(groups.get(image.publishedAs[0]) ?? []), image]);
  for (const group of groups.values()) checkNames(group);
  return [...groups.values()];
}

async function checkPresent({ engine }: Session, { id, names, architecture }: Listed): Promise<void> {
  if (await inspectImage(engine, id)) return;
  throw new ExplainedError({
    what: `The engine no longer has ${id}, which was built as ${names[0]} (${architecture}).`,
    consequence: "Nothing was published.",
    fix: "Use the engine that built it, or build and test again.",
  });
}

async function publishById(session: Session, images: Listed[]): Promise<void> {
  const { publishedAs } = images[0] as Listed;
  // An engine pushes by name, and a later build may have taken the names.
  for (const { id, names } of images) {
    for (const { repository: repo, tag = "latest" } of (images.length > 1 ? names : publishedAs).map(parseReference)) {
      await session.engine.docker.getImage(id).tag({ repo, tag });
    }
  }
  const members = images.map(({ names, architecture }) => ({
    name: (images.length > 1 ? names : publishedAs)[0] as string,
    architecture,
  }));
  await publish(session, members, publishedAs);
}

export function addPublish(program: Command, signal: AbortSignal): void {
  subcommand(program, "publish", "push exactly the images that an earlier build made", [
    "build debian-13 --repository registry.example/me/baseimage-gui --json >built.json",
    "publish built.json",
  ])
    .argument("<file>", 'the output of "build --json"')
    .option("--verbose", "show all output as it comes")
    .action(async (file: string, options: CommonOptions) => {
      const groups = readBuilt(file);
      const session = await openSession(options, signal);
      for (const image of groups.flat()) await checkPresent(session, image);
      const images: Listed[] = [];
      const failed: object[] = [];
      for (const group of groups) {
        try {
          await publishById(session, group);
          images.push(...group.map((image) => ({ ...image, pushed: true })));
        } catch (error) {
          signal.throwIfAborted();
          failed.push({ name: group[0]?.publishedAs[0], ...problemOf(error) });
          printProblem(problemOf(error));
          process.exitCode = exitCodeOf(error);
        }
      }
      const rows = images.map(({ publishedAs, architecture, id }) => [publishedAs[0] as string, architecture, id]);
      printResult(options.json, { images, failed }, table(rows));
    });
}
