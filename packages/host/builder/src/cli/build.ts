import { quote } from "@baseimage-gui/errors";
import { type Command, Option } from "commander";
import { buildMatrix, type Goal, goalsOf, type Outcome } from "../build/matrix.ts";
import { UnavailableOffline } from "../build/upstream.ts";
import { isFolder } from "../container/subject.ts";
import { distributions, type Flavour, findDistribution } from "../distributions.ts";
import { parseReference } from "../engine/reference.ts";
import { imageFile } from "../update/save.ts";
import { buildApplication, type FolderBuildOptions } from "./build-folder.ts";
import { megabytes, table } from "./display.ts";
import { assignments, openSession, platform, subcommand, wholeNumber, withBuildOptions } from "./options.ts";
import { exitCodeOf, printProblem, printResult, problemOf, usageError } from "./outcome.ts";

interface Options extends FolderBuildOptions {
  all?: boolean;
  gui?: boolean;
  headless?: boolean;
  base?: string;
  repository?: string;
  push?: boolean;
  jobs: number;
  source?: string;
  revision?: string;
}

function platforms(text: string, earlier: string[] = []): string[] {
  return [...new Set([...earlier, ...text.split(",").map(platform)])];
}

function chooseGoals(names: string[], { all, gui, headless, base, tag, repository }: Options): Goal[] {
  const flavours: Flavour[] =
    (gui && headless) || (all && !gui && !headless) ? ["gui", "headless"] : [headless ? "headless" : "gui"];
  if ([names.length > 0, all, base !== undefined].filter(Boolean).length !== 1) {
    throw usageError(
      "build takes distributions, or --all, or --base.",
      'Give one of the three, as in "baseimage-gui build debian-13".',
    );
  }
  if (repository !== undefined && parseReference(repository).repository !== repository) {
    throw usageError(`--repository ${quote(repository)} has a tag.`, "Leave the tag out, or use --tag.");
  }
  if (base !== undefined) {
    parseReference(base);
    if (tag === undefined) throw usageError("--base needs a name for the new image.", "Add --tag NAME.");
  }
  const chosen = all ? distributions : [...new Set(names.map(findDistribution))];
  const goals: Goal[] =
    base === undefined
      ? goalsOf(chosen, flavours, repository)
      : flavours.map((flavour) => ({ from: { base }, flavour, names: [] }));
  if (tag === undefined) return goals;
  if (goals.length > 1) throw usageError(`--tag is one name, for ${goals.length} images.`, "Use --repository.");
  if (parseReference(tag).digest) throw usageError("--tag cannot hold a digest.", "Write NAME[:TAG].");
  if (tag === base) throw usageError("--tag is the base's own name, so the base would be lost.", "Choose another.");
  return goals.map((goal) => ({ ...goal, names: [tag] }));
}

function report(outcomes: Outcome[], { all, json }: Options): void {
  const isSkipped = ({ error }: Outcome): boolean => Boolean(all) && error instanceof UnavailableOffline;
  const skipped = outcomes.filter(isSkipped).map(({ goal }) => goal.names[0]);
  const failed = outcomes.filter((outcome) => outcome.error && !isSkipped(outcome));
  const images = outcomes.flatMap(({ goal, images, pushed }) =>
    images.map((image) => ({ ...image, publishedAs: goal.names, pushed })),
  );
  const rows = images.map(({ names, architecture, size, pushed }) => [
    names[0] as string,
    architecture,
    megabytes(size),
    pushed ? "pushed" : "built",
  ]);
  const failures = failed.map(({ goal, error }) => ({ name: goal.names[0], ...problemOf(error) }));
  printResult(json, { images, skipped, failed: failures }, table(rows));
  const tags = [...new Set(skipped.map((name) => name?.split(":").at(-1)))];
  if (tags.length > 0) console.error(`Skipped, because --offline cannot get their bases: ${tags.join(", ")}.`);
  // Images that share the layer share its failure.
  for (const error of new Set(failed.map((outcome) => outcome.error))) {
    printProblem(problemOf(error));
    process.exitCode = exitCodeOf(error);
  }
}

export function addBuild(program: Command, signal: AbortSignal): void {
  const command = subcommand(program, "build", "build base images, or an application's folder", [
    "build debian-13",
    "build debian-13 --headless --offline --network host",
    "build ./mousepad --platform arm64 --save mousepad.tar",
    "build --base ros:jazzy --tag ros-desktop",
    "build --all --platform amd64,arm64 --push --repository registry.example/me/baseimage-gui",
  ])
    .argument("[distribution...]", 'as "baseimage-gui distributions" names them, or one folder (./name)')
    .option("--all", "every distribution, in both flavours unless one is named")
    .option("--gui", "the flavour with the desktop (the default)")
    .option("--headless", "the flavour with the init system alone")
    .option("--base <image>", "put the layer on this image instead of a distribution")
    .addOption(new Option("-t, --tag <name>", "the one name of the one image").conflicts("repository"))
    .option("--repository <name>", "where the tags go, instead of baseimage-gui or baseimage")
    .option("--platform <list>", "amd64, arm64 or both (default: the engine's)", platforms)
    .option("--push", "publish, with the credentials of docker login")
    .addOption(new Option("--pull", "pull newer upstream images").conflicts("offline"))
    .option("--no-cache", "run every step again, for the latest packages")
    .option("--jobs <number>", "images to build at once", wholeNumber(1, 64), 4)
    .option("--build-arg <NAME=VALUE>", "an argument for a folder's Dockerfile; may be repeated", assignments)
    .option("--save <file>", 'also write a folder\'s image to a file, for "docker load"', imageFile)
    .option("--source <url>", "the source code's address, for the labels")
    .option("--revision <commit>", "the source code's commit, for the labels");
  withBuildOptions(command).action(async (names: string[], options: Options) => {
    if (names.some(isFolder)) return buildApplication(names, options, signal);
    if (options.save || options.buildArg) {
      throw usageError("--save and --build-arg are for an application's folder.", "Write that as ./NAME.");
    }
    const goals = chooseGoals(names, options);
    const { push = false, jobs, source, revision } = options;
    if (push && !goals.every(({ names }) => names[0]?.includes("/"))) {
      throw usageError("--push needs a repository of yours.", "Name it with --repository or --tag: REGISTRY/NAME.");
    }
    const session = await openSession(options, signal);
    const architectures = options.platform ?? [session.engine.architecture];
    const outcomes = await buildMatrix(session, goals, { architectures, push, jobs, source, revision });
    signal.throwIfAborted();
    report(outcomes, options);
  });
}
