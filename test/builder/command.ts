// Drives the baseimage-gui command as its users do.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { Writable } from "node:stream";
import { fileURLToPath } from "node:url";
import { expect } from "vitest";
import { engine, newSession, repository as testRepository } from "../support/images.ts";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const COMMAND = join(ROOT, "dist/host/baseimage-gui.mjs");
export const MINUTES = 60_000;

export const { offline } = newSession().options;
export const buildFlags = offline ? ["--offline", "--network", "host"] : [];
export const repository = (name) => `${testRepository}/builder-${name}`;

export const inspect = (image) => engine.docker.getImage(image).inspect();

export function start(program, args, { env, cwd = ROOT } = {}) {
  const child = spawn(program, args, { cwd, env: { ...process.env, ...env } });
  const output = { stdout: "", stderr: "" };
  for (const name of Object.keys(output)) {
    child[name].setEncoding("utf8").on("data", (text) => {
      output[name] += text;
      child.emit("output");
    });
  }
  const ended = once(child, "close").then(([status]) => ({ status, ...output }));
  const early = ended.then(() => Promise.reject(new Error(`${program} ended:\n${output.stdout}${output.stderr}`)));
  early.catch(() => {});
  async function printed(pattern) {
    const match = () => pattern.exec(output.stdout) ?? pattern.exec(output.stderr);
    while (!match()) await Promise.race([once(child, "output"), early]);
    return match();
  }
  return { child, ended, printed };
}

/** Runs a program that has to succeed, and gives its output. */
export async function succeed(program, args, options) {
  const { status, stdout, stderr } = await start(program, args, options).ended;
  expect(status, `${stdout}${stderr}`).toBe(0);
  return stdout;
}

export const startCommand = (args, options) => start(process.execPath, [COMMAND, ...args], options);
export const command = (args, options) => startCommand(args, options).ended;
export const json = async (args, options) =>
  JSON.parse(await succeed(process.execPath, [COMMAND, ...args, "--json"], options));

export const build = async (args, options) => (await json(["build", ...args, ...buildFlags], options)).images;

export async function debian13() {
  await build(["debian-13", "--repository", repository("gui")]);
  return `${repository("gui")}:debian-13`;
}

/** The details of `baseimage-gui test`'s checks by name, all of which have to pass. */
export async function checksOf(image, ...args) {
  const { checks } = await json(["test", image, ...buildFlags, ...args]);
  return Object.fromEntries(checks.map(({ name, detail }) => [name, detail]));
}

/** Runs a command in an image, without its init system. */
export async function outputOf(image, ...Cmd) {
  const chunks = [];
  const output = new Writable({ write: (chunk, _, done) => done(null, chunks.push(chunk)) });
  const [{ StatusCode }, container] = await engine.docker.run(image, Cmd, output, { NetworkDisabled: true });
  await container.remove({ v: true });
  const text = Buffer.concat(chunks).toString().replaceAll("\r\n", "\n");
  expect(StatusCode, text).toBe(0);
  return text;
}

/** Takes away the names that hold `word`, which has to be the test's own. */
export async function removeImages(word) {
  const names = (await engine.docker.listImages()).flatMap(({ RepoTags }) => RepoTags ?? []);
  for (const name of names.filter((each) => each.includes(word)))
    await engine.docker.getImage(name).remove({ force: true });
}
