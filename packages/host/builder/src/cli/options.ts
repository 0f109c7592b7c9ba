import { type Command, InvalidArgumentError } from "commander";
import { Session } from "../build/session.ts";
import { provideEngine } from "../engine/choose.ts";
import { createProgress } from "./display.ts";

export interface CommonOptions {
  json?: boolean;
  verbose?: boolean;
  offline?: boolean;
  network?: string;
  pull?: boolean;
  cache?: boolean;
}

export interface ContainerOptions extends CommonOptions {
  env?: string[];
  buildArg?: string[];
  timeout: number;
}

export function wholeNumber(least: number, most: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(`Give a whole number from ${least} to ${most}.`);
  };
}

const ARCHITECTURES = new Map(
  Object.entries({ amd64: "amd64", x86_64: "amd64", arm64: "arm64", "arm64/v8": "arm64", aarch64: "arm64" }),
);

export function platform(text: string): string {
  const architecture = ARCHITECTURES.get(text.trim().toLowerCase().replace("linux/", ""));
  if (architecture) return architecture;
  throw new InvalidArgumentError("The platforms are linux/amd64 and linux/arm64.");
}

/** As in Docker, a name alone takes its value from the environment, which keeps a secret off the command line. */
export function assignments(text: string, earlier: string[] = []): string[] {
  if (/^[^=\s]+=/.test(text)) return [...earlier, text];
  if (Object.hasOwn(process.env, text)) return [...earlier, `${text}=${process.env[text]}`];
  throw new InvalidArgumentError("Write NAME=VALUE, or the name of a variable that is set.");
}

export function buildArguments({ buildArg = [] }: { buildArg?: string[] }): Record<string, string> {
  return Object.fromEntries(buildArg.map((pair) => pair.split(/=(.*)/s)));
}

/** A subcommand, with what they all have. */
export function subcommand(program: Command, name: string, summary: string, examples: string[]): Command {
  return program
    .command(name)
    .description(summary)
    .option("--json", "print the result as JSON")
    .addHelpText("after", `\nExamples:\n${examples.map((example) => `  baseimage-gui ${example}`).join("\n")}`);
}

export function withBuildOptions(command: Command): Command {
  return command
    .option("--offline", "never pull an image (the default on the private engine)")
    .option("--no-offline", "pull missing images on the private engine too")
    .option("--network <name>", 'the network of the build\'s RUN steps, such as "host"')
    .option("--verbose", "show all output as it comes");
}

export function withContainerOptions(command: Command): Command {
  return withBuildOptions(command)
    .argument("<image>", "an image, or a folder with a Dockerfile (./name), which is built first")
    .option("-e, --env <NAME=VALUE>", "set a variable in the container; may be repeated", assignments)
    .option("--build-arg <NAME=VALUE>", "an argument for the folder's Dockerfile; may be repeated", assignments)
    .option("--timeout <seconds>", "how long to wait for the window", wholeNumber(1, 86_400), 120);
}

export async function openSession(options: CommonOptions, signal: AbortSignal): Promise<Session> {
  const { offline, network, pull, cache, verbose = false } = options;
  const progress = createProgress(verbose);
  const engine = await provideEngine(progress, signal);
  return new Session(engine, { offline, network, pull, noCache: cache === false, progress, signal });
}
