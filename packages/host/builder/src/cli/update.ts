import { resolve } from "node:path";
import { quote } from "@baseimage-gui/errors";
import { type Command, Option } from "commander";
import { readDockerfile } from "../build/dockerfile.ts";
import { shellWord } from "../shell-word.ts";
import { type Deployment, findDeployment } from "../update/deployment.ts";
import { imageFile, saveImage } from "../update/save.ts";
import { rollBack, type Update, update } from "../update/update.ts";
import { harmless, table } from "./display.ts";
import {
  assignments,
  buildArguments,
  type CommonOptions,
  openSession,
  platform,
  subcommand,
  withBuildOptions,
} from "./options.ts";
import { printResult } from "./outcome.ts";

interface Options extends CommonOptions {
  buildArg?: string[];
  platform?: string;
  tag?: string;
  save?: string;
  rollback?: boolean;
}

const KINDS = ["upgraded", "downgraded", "added", "removed"] as const;
const SHOWN_FILES = 3;

function describeChanges(result: Update): string[] {
  const { isFirst, changed, files, version } = result;
  const rows = KINDS.flatMap((kind) => result[kind].map(({ name, from, to }) => [kind, name, from ?? "-", to ?? "-"]));
  const counts = KINDS.filter((kind) => result[kind].length > 0).map((kind) => `${result[kind].length} ${kind}`);
  const others =
    files.length > 0
      ? `other files have, such as ${files.slice(0, SHOWN_FILES).map(quote).join(", ")}`
      : "the image's settings have";
  const summary = () => {
    if (isFirst) return "There was no earlier image to compare with.";
    if (rows.length > 0) return `Packages: ${counts.join(", ")}.`;
    if (!changed) return "Nothing has changed.";
    return version.from === version.to ? `No package has changed, but ${others}.` : "No package has changed.";
  };
  const was = isFirst ? "" : version.from === version.to ? ", as before" : `, and was ${version.from ?? "not given"}`;
  return [
    ...(rows.length > 0 ? table([["CHANGE", "PACKAGE", "OLD", "NEW"], ...rows]).split("\n") : []),
    summary(),
    ...((version.from ?? version.to) ? [`The application's version is ${version.to ?? "not given"}${was}.`] : []),
  ];
}

function describeNames(
  result: Update,
  { isComposed }: Deployment,
  folder: string,
  { rollback, tag }: Options,
): string[] {
  const { image, previous, changed } = result;
  if (!changed) return [`${image} stays as it is.`];
  const back = `baseimage-gui update ${shellWord(folder)}${tag ? ` --tag ${tag}` : ""} --rollback`;
  return [
    rollback ? `${image} is the previous image again.` : `The new image is ${image}.`,
    `A running desktop gets it when you ${isComposed ? 'run "docker compose up -d", or ' : ""}stop it and "run" it again.`,
    ...(previous ? [`The old one is ${previous}. To go back: ${back}`] : []),
  ];
}

export function addUpdate(program: Command, signal: AbortSignal): void {
  const examples = ["update ./mousepad", "update ./mousepad --save mousepad.tar", "update ./mousepad --rollback"];
  withBuildOptions(
    subcommand(program, "update", "build a folder with the newest packages, and say what changed", examples),
  )
    .argument("<folder>", "a folder with a Dockerfile")
    .option("--rollback", "go back to the image before the last update")
    .option("--save <file>", 'also write the image to a file, for "docker load"', imageFile)
    .option("--platform <name>", "amd64 or arm64 (default: that of the old image)", platform)
    .option("-t, --tag <name>", "the image's name (default: the one in the folder's compose file)")
    .option("--build-arg <NAME=VALUE>", "an argument for the Dockerfile; may be repeated", assignments)
    .addOption(new Option("--pull", "also pull newer images for it to start from").conflicts(["offline", "rollback"]))
    .action(async (argument: string, options: Options) => {
      const folder = resolve(argument);
      readDockerfile(folder);
      const session = await openSession(options, signal);
      const deployment = findDeployment(session, folder, options.tag);
      const wishes = { args: buildArguments(options), architecture: options.platform };
      const result = await (options.rollback ? rollBack : update)(session, folder, deployment, wishes);
      const lines = [...describeChanges(result), ...describeNames(result, deployment, argument, options)];
      // The report comes first, since a second update could not give it again.
      if (!options.json) console.log(lines.map(harmless).join("\n"));
      if (options.save) await saveImage(session, result.image, options.save);
      printResult(options.json, result, "");
    });
}
