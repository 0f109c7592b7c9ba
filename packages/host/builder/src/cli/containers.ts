// Commands for a desktop that is running. Users of the private engine have no `docker` command for these.
import { once } from "node:events";
import { existsSync } from "node:fs";
import { addAbortSignal, PassThrough, Readable } from "node:stream";
import { text } from "node:stream/consumers";
import { ExplainedError } from "@baseimage-gui/errors";
import type { Command } from "commander";
import type { Container, ContainerInfo } from "dockerode";
import { placeArguments } from "../container/arguments.ts";
import { listExisting } from "../container/find.ts";
import { DETACHED_LABEL, findContainer, nameOf } from "../container/lookup.ts";
import { stopContainer } from "../container/trial.ts";
import { findEngine, provideEngine } from "../engine/choose.ts";
import { type Engine, isLocal, unlessMissing } from "../engine/connect.ts";
import { startCommand } from "../engine/execute.ts";
import { readLines } from "../engine/messages.ts";
import { Failure } from "../failure.ts";
import { sharedData } from "../private-engine/lease.mjs";
import { createProgress, harmless } from "./display.ts";
import { type CommonOptions, subcommand } from "./options.ts";
import { printResult } from "./outcome.ts";

const WHICH = "a container's name, or the folder or image that was run";
const MOST_LOG_LINES = 100_000;

interface Found {
  engine: Engine;
  info: ContainerInfo;
  container: Container;
  name: string;
}

async function find(desktop: string, signal: AbortSignal): Promise<Found> {
  // A private engine stops with its last container, whose log it still has.
  const engine = await (existsSync(sharedData()) ? provideEngine(createProgress(false), signal) : findEngine(signal));
  const info = await findContainer(engine, desktop);
  return { engine, info, container: engine.docker.getContainer(info.Id), name: nameOf(info) };
}

async function runIn(container: Container, command: string[]): Promise<{ isDone: boolean; lines: string[] }> {
  const { stdout, stderr, succeeded } = await startCommand(container, command);
  const [answer, complaint, isDone] = await Promise.all([text(stdout), text(stderr), succeeded]);
  return { isDone, lines: `${answer}${complaint}`.split(/\r?\n/).filter(Boolean) };
}

async function open({ engine, info, container, name }: Found, given: string[]): Promise<string[]> {
  const consequence = "Nothing was opened.";
  if (info.State !== "running") {
    throw new ExplainedError({ what: `${name} is not running.`, consequence, fix: 'Give the file to "run".' });
  }
  const folders = info.Mounts.filter(({ Type }) => Type === "bind");
  const { words, notes } = await placeArguments(given, {
    binds: folders.map(({ Source, Destination }) => ({
      source: Source,
      target: Destination,
      options: [],
      isRelative: false,
    })),
    isLocal: isLocal(engine),
    canMount: false,
    findInside: async (paths) => (await runIn(container, listExisting(paths))).lines,
  });
  const { isDone, lines } = await runIn(container, ["/opt/base/bin/open-in-app", "--", ...words]);
  if (isDone) {
    for (const line of [...notes, ...lines]) console.error(harmless(line));
    return words;
  }
  const fix = "Its answer above says why. If it lacks open-in-app, build it again on a newer base image.";
  throw new Failure({ what: `${name} did not take the files.`, consequence, fix }, [...notes, ...lines]);
}

async function printLog({ container }: Found, follow: boolean, signal: AbortSignal): Promise<void> {
  const both = { stdout: true, stderr: true };
  // Unless it follows, dockerode hands out one buffer, with the engine's headers in it.
  const stream = follow
    ? ((await container.logs({ ...both, follow })) as Readable)
    : Readable.from([Buffer.from(await container.logs({ ...both, tail: MOST_LOG_LINES }))]);
  const output = new PassThrough();
  container.modem.demuxStream(addAbortSignal(signal, stream), output, output);
  const ended = once(stream, "close").finally(() => output.end());
  await Promise.all([ended, readLines(output, (line) => console.log(harmless(line)))]);
}

export function addContainerCommands(program: Command, signal: AbortSignal): void {
  subcommand(program, "open", "open files in a running desktop's application", ["open notes ./documents/letter.txt"])
    .argument("<desktop>", WHICH)
    .argument("<file...>", "paths here or in the container, or URLs")
    .action(async (desktop: string, files: string[], { json }: CommonOptions) => {
      const found = await find(desktop, signal);
      const opened = await open(found, files);
      printResult(json, { name: found.name, opened }, harmless(`Passed to ${found.name}: ${opened.join(" ")}`));
    });

  program
    .command("logs")
    .description("print a desktop's log")
    .argument("<desktop>", WHICH)
    .option("-f, --follow", "go on printing until it stops")
    .addHelpText("after", "\nExamples:\n  baseimage-gui logs ./mousepad --follow")
    .action(async (desktop: string, { follow = false }) => printLog(await find(desktop, signal), follow, signal));

  subcommand(program, "stop", "stop a desktop, and remove its container if that was detached", ["stop ./mousepad"])
    .argument("<desktop>", WHICH)
    .action(async (desktop: string, { json }: CommonOptions) => {
      const { info, container, name } = await find(desktop, signal);
      await stopContainer(container);
      const removed = DETACHED_LABEL in info.Labels;
      if (removed) await container.remove({ v: true }).catch(unlessMissing);
      const state = info.State === "running" ? `Stopped ${name}.` : `${name} had stopped already.`;
      printResult(json, { name, removed }, `${state}${removed ? " Its container has been removed." : ""}`);
    });
}
