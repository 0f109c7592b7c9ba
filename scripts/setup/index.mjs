// What `npm start` and `npm test` do first. It runs before `npm ci`, so it uses nothing but Node.
import { statSync } from "node:fs";
import { installEngineEarly, machineEngineAnswers, usePrivateEngine } from "./engine.mjs";
import { run, say, together } from "./run.mjs";

/** @import { Kind } from "../../packages/host/builder/src/private-engine/lease.mjs" */
/** @import { AtEnd, RunOptions } from "./run.mjs" */

/** The private engine has no registry, and its bridge leads nowhere. */
export const OFFLINE = ["--offline", "--network", "host"];

export const COMMAND = "dist/host/baseimage-gui.mjs";
/** @type {(args: string[], options?: RunOptions) => Promise<string>} */
export const builder = (args, options) => run(process.execPath, [COMMAND, ...args], options);

/** @param {string} file */
const changedAt = (file) => statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0;

async function buildProject() {
  if (changedAt("node_modules/.package-lock.json") < changedAt("package-lock.json")) {
    say("Installing npm's packages");
    await run("npm", ["ci", "--include=dev", "--ignore-scripts"], { quiet: true });
  }
  say("Building the packages");
  await run("npm", ["run", "build"], { quiet: true });
}

/**
 * Builds the project and finds it an engine. Says whether that is a private one.
 * @param {AtEnd} atEnd
 * @param {Kind} [kind] Of the private engine.
 */
export async function setUp(atEnd, kind = "alone") {
  await together(installEngineEarly(), buildProject());
  if (machineEngineAnswers()) return false;
  say(`No container engine answers${process.env.DOCKER_HOST ? ` at ${process.env.DOCKER_HOST}` : ""}`);
  await usePrivateEngine(kind, atEnd);
  return true;
}
