import { basename, resolve } from "node:path";
import type { Command } from "commander";
import { examine } from "../container/examine.ts";
import { findSubject, isFolder } from "../container/subject.ts";
import { ExitCode } from "../exit-code.ts";
import { harmless, table } from "./display.ts";
import {
  buildArguments,
  type ContainerOptions,
  openSession,
  subcommand,
  wholeNumber,
  withContainerOptions,
} from "./options.ts";
import { printProblem, printResult } from "./outcome.ts";

interface Options extends ContainerOptions {
  title?: string;
  settle: number;
  screenshot?: string;
}

export function addTest(program: Command, signal: AbortSignal): void {
  const examples = ["test my-app", "test ./mousepad --title Mousepad --screenshot shot.png"];
  withContainerOptions(
    subcommand(program, "test", "check that an image boots, shows a window, answers and stops", examples),
  )
    .option("--title <text>", "wait for a window with this in its title")
    .option("--settle <seconds>", "how long the window has to stay", wholeNumber(0, 3600), 5)
    .option("--screenshot <file>", "where the PNG goes (default: test-results/IMAGE.png)")
    .action(async (image: string, options: Options) => {
      const session = await openSession(options, signal);
      const subject = await findSubject(session, image, buildArguments(options));
      if (subject.isBare) session.progress.note(`${image} is a base image, so a stand-in plays the application.`);
      const fileName = (isFolder(image) ? basename(resolve(image)) : image).replace(/[^\w.-]+/g, "_").slice(-200);
      const report = await examine(session, subject, {
        environment: options.env ?? [],
        seconds: options.timeout,
        title: options.title,
        settleSeconds: options.settle,
        screenshot: options.screenshot ?? `test-results/${fileName}.png`,
        signal,
      });
      const rows = report.checks.map(({ name, passed, detail }) => [passed ? "ok" : "FAILED", name, detail]);
      const warnings = report.warnings.map((warning) => `warning  ${harmless(warning)}`);
      printResult(options.json, report, [table(rows), ...warnings].join("\n"));
      if (!report.problem) return;
      printProblem({ ...report.problem, output: report.log });
      if (report.screenshot) console.error(`The screen is in ${report.screenshot}.`);
      process.exitCode = ExitCode.failed;
    });
}
