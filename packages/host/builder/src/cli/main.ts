import { Command, CommanderError } from "commander";
import { ExitCode } from "../exit-code.ts";
import { version } from "../sources.ts";
import { addBuild } from "./build.ts";
import { addClean } from "./clean.ts";
import { addContainerCommands } from "./containers.ts";
import { addData } from "./data.ts";
import { addDistributions } from "./distributions.ts";
import { addDoctor } from "./doctor.ts";
import { addEngineHolder } from "./engine-holder.ts";
import { addGateway } from "./gateway.ts";
import { addLs } from "./ls.ts";
import { addMcp } from "./mcp.ts";
import { addNew } from "./new.ts";
import { exitCodeOf, printProblem, printResult, problemOf, usageError } from "./outcome.ts";
import { addPublish } from "./publish.ts";
import { addRun } from "./run.ts";
import { addSweeper } from "./sweeper.ts";
import { addTest } from "./test.ts";
import { addUpdate } from "./update.ts";

/** Clean-up that takes longer than this is stuck on an engine that no longer answers. */
const CLEAN_UP_MS = 45_000;

const interruption = new AbortController();
// Under npm one Ctrl-C arrives twice, so a second one must not cut the clean-up short.
for (const name of ["SIGINT", "SIGTERM", "SIGHUP"]) {
  process.on(name, () => {
    interruption.abort();
    setTimeout(() => process.exit(ExitCode.interrupted), CLEAN_UP_MS).unref();
  });
}
// A reader that has left, such as `head`, is no reason to leave containers behind.
for (const stream of [process.stdout, process.stderr]) stream.on("error", () => {});

const program = new Command("baseimage-gui")
  .description("Builds and checks images that put a desktop application in a browser or a VNC client.")
  .version(version)
  .exitOverride()
  .showHelpAfterError("(--help shows the options)")
  .addHelpText(
    "after",
    `
Examples:
  baseimage-gui build debian-13
  baseimage-gui new mousepad
  baseimage-gui run ./mousepad
  baseimage-gui test ./mousepad
  baseimage-gui update ./mousepad
  baseimage-gui gateway ./mousepad

The engine is that of DOCKER_HOST or of Docker's context, or else the machine's.
If you name none and none answers, a private one is installed and started.
Exit codes: 0 done, 1 failed, 2 wrong usage, 3 no engine, 130 interrupted.`,
  );
for (const add of [
  addBuild,
  addPublish,
  addNew,
  addRun,
  addContainerCommands,
  addMcp,
  addData,
  addTest,
  addUpdate,
  addSweeper,
  addEngineHolder,
  addGateway,
  addLs,
  addDoctor,
  addDistributions,
  addClean,
]) {
  add(program, interruption.signal);
}

// What follows -- is the application's.
const json = process.argv.find((word) => word === "--json" || word === "--") === "--json";
try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : ExitCode.usage;
    const problem = problemOf(usageError(error.message.replace(/^error: /, ""), "--help shows the options."));
    if (error.exitCode !== 0) printResult(json, { error: problem }, "");
  } else if (interruption.signal.aborted) {
    console.error("Interrupted.");
    process.exitCode = ExitCode.interrupted;
  } else {
    printResult(json, { error: problemOf(error) }, "");
    printProblem(problemOf(error));
    process.exitCode = exitCodeOf(error);
  }
}
