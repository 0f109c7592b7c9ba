import { ExplainedError, type Explanation, errorMessage } from "@baseimage-gui/errors";
import { engineMessage } from "../engine/connect.ts";
import { ExitCode } from "../exit-code.ts";
import { Failure } from "../failure.ts";
import { harmless, paint } from "./display.ts";

export interface Problem extends Explanation {
  output?: string[];
}

export function printResult(json: boolean | undefined, result: object, text: string): void {
  if (json) console.log(JSON.stringify(result));
  else if (text) console.log(text);
}

export function problemOf(error: unknown): Problem {
  if (error instanceof Failure) return { ...error.explanation, output: error.output };
  if (error instanceof ExplainedError) return error.explanation;
  return {
    what: `${engineMessage(errorMessage(error))}.`,
    consequence: "The command did not finish.",
    fix: '"baseimage-gui doctor" checks the engine and the host.',
  };
}

export function printProblem({ what, consequence, fix, output = [] }: Problem): void {
  const lines = [
    ...output.map((line) => `  ${paint("dim", "|")} ${harmless(line)}`),
    `${paint("red", "ERROR:")} ${harmless(what)}`,
    `${consequence} ${fix}`,
  ];
  console.error(`\n${lines.join("\n")}`);
}

export function exitCodeOf(error: unknown): number {
  return error instanceof ExplainedError ? error.exitCode : ExitCode.failed;
}

export function usageError(what: string, fix: string): ExplainedError {
  return new ExplainedError({ what, consequence: "Nothing was done.", fix }, ExitCode.usage);
}
