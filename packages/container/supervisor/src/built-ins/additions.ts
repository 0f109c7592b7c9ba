import { ExplainedError, NOT_STARTED } from "@baseimage-gui/errors";
import { decodeText } from "@baseimage-gui/files";
import { type RunOptions, run } from "@baseimage-gui/programs";
import type { Log } from "../log.ts";
import { type Additions, isSingledOut, textOf } from "./stand-in.ts";

/** The lines before the built-in part end with this status if they get as far as that part. */
const REACHED = 217;
/** An edit of these was probably meant to protect something. */
const GUARDING = /\/(10-(nginx|vnc-password|webauth|certs)\.sh|(xvnc|nginx|webauth)\/(params|disabled))$/;

function runLines(path: string, lines: string, options: RunOptions, args: string[]): Promise<number> {
  const shell = /^#!.*\bbash\b/.test(textOf(path)) ? "/bin/bash" : "/bin/sh";
  return run([shell, "-c", lines, path, ...args], options);
}

/** Runs a stand-in as the script that it looks like. Resolves with its status. */
export async function runAround(
  path: string,
  { before, after }: Additions,
  builtIn: () => unknown,
  options: RunOptions,
  args: string[] = [],
): Promise<number> {
  const status = before ? await runLines(path, `${before}\nexit ${REACHED}`, options, args) : REACHED;
  if (status !== REACHED) return status;
  await builtIn();
  return after ? runLines(path, `set -eu${after}`, options, args) : 0;
}

/** The same for a stand-in that prints a value. `builtIn` is what its built-in part prints. */
export async function readAround(
  path: string,
  additions: Additions,
  builtIn: string,
  options: RunOptions,
): Promise<{ text: string; status: number }> {
  const chunks: Buffer[] = [];
  const onBytes = (bytes: Buffer): void => void chunks.push(bytes);
  const status = await runAround(path, additions, () => onBytes(Buffer.from(builtIn)), { ...options, onBytes });
  return { text: decodeText(Buffer.concat(chunks)) ?? "", status };
}

/** For an untouched stand-in. An edit that was written for the original image's file finds nothing to change in it. */
export function reportFruitlessEdit(path: string, log: Log): void {
  if (!isSingledOut(path)) return;
  const what = `${path} has been edited without effect: it only stands for a part of the supervisor.`;
  const fix = "Use a setting instead, append your lines to that file, or replace it with one of your own.";
  if (GUARDING.test(path)) throw new ExplainedError({ what, consequence: NOT_STARTED, fix });
  log.warn({ what, consequence: "The built-in part works as usual.", fix });
}
