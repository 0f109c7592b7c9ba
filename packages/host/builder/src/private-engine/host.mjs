// `npm start` and `npm test` load this folder's .mjs files before `npm ci`, so those use nothing but Node.
import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { setTimeout as delay } from "node:timers/promises";
import { fileURLToPath } from "node:url";

/**
 * @typedef {object} Caller
 * @property {(text: string) => void} say Tells the user what is being done to the machine.
 * @property {AbortSignal} signal
 */

/** The machine cannot give what is needed. */
export class HostError extends Error {
  /**
   * @param {{ what: string, consequence: string, fix: string }} explanation
   * @param {string} [output] What the program that failed has printed.
   */
  constructor(explanation, output = "") {
    const lines = output.split("\n").filter(Boolean).slice(-15);
    super([...lines, `${explanation.what} ${explanation.consequence} ${explanation.fix}`].join("\n"));
    this.explanation = explanation;
    this.output = lines;
  }
}

export const userId = () => process.getuid?.() ?? -1;
export const groupId = () => process.getgid?.() ?? -1;

/** @param {string} name */
export const hasCommand = (name) =>
  [...(process.env.PATH ?? "").split(delimiter), "/usr/sbin", "/sbin"].some((folder) => existsSync(join(folder, name)));

export const isDebianLike = () => process.platform === "linux" && hasCommand("apt-get") && hasCommand("dpkg-query");

/**
 * The program and arguments that run one of this folder's scripts as root. The build copies the scripts beside the
 * bundle. sudo asks for its password now, on a quiet terminal.
 * @param {string} script
 * @param {string[]} args
 * @param {string} purpose
 * @param {AbortSignal} signal
 * @returns {Promise<[string, string[]]>}
 */
export async function scriptAsRoot(script, args, purpose, signal) {
  signal.throwIfAborted();
  const line = [fileURLToPath(new URL(script, import.meta.url)), ...args];
  if (userId() === 0) return ["sh", line];
  const { status, error } = spawnSync("sudo", ["true"], { stdio: ["inherit", 2, 2] });
  if (status === 0) return ["sudo", ["sh", ...line]];
  // A Ctrl-C at the prompt is noticed only once the event loop has turned.
  await delay(10, undefined, { signal });
  throw new HostError({
    what: `Root is needed to ${purpose}, and sudo ${error ? "is not installed" : "did not grant it"}.`,
    consequence: "Nothing was built or run.",
    fix: "Run this as root, or on a terminal where sudo can ask for your password; or set DOCKER_HOST to an engine of yours.",
  });
}
