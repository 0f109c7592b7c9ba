// Brings the user's file into the container that looks into it.
import { existsSync, realpathSync, statSync } from "node:fs";
import { open } from "node:fs/promises";
import { basename, join, posix } from "node:path";
import { buffer, text } from "node:stream/consumers";
import { errorMessage, quote } from "@baseimage-gui/errors";
import type { Container } from "dockerode";
import { type Entry, listPaths, packContext } from "../build/context.ts";
import type { Shell } from "../catalogue/catalogue.ts";
import type { SoftwareFile } from "../scaffold/application.ts";
import { WrongChoice } from "../survey/wrong-choice.ts";
import { slugOf } from "./file-name.ts";
import { identify, SAMPLE_BYTES } from "./kind.ts";

/** A little less than a folder may hold when it is built. */
const LIMIT_BYTES = 1.99e9;

export interface Intake {
  file: SoftwareFile;
  /** The name that its maker gave it. */
  title: string;
  /** What is copied from this machine. Their names start with the file's. */
  entries: Entry[];
}

async function readPart(path: string, position: number): Promise<Buffer> {
  const file = await open(path);
  try {
    const { buffer, bytesRead } = await file.read(Buffer.alloc(SAMPLE_BYTES), 0, SAMPLE_BYTES, Math.max(position, 0));
    return buffer.subarray(0, bytesRead);
  } finally {
    await file.close();
  }
}

/** The engine refuses a link that leads out of the folder. One that also leads nowhere is of no use to anyone. */
function staysInside({ name, source, linkname }: Entry, title: string): boolean {
  if (!linkname || !/^\.\.(\/|$)/.test(posix.join(posix.dirname(name), linkname)) || linkname.startsWith("/"))
    return true;
  if (!existsSync(source)) return false;
  const fix = 'Put a copy of what it leads to in its place, as "cp -RL" does for a whole folder.';
  throw new WrongChoice(`The link ${quote(name)} leads out of ${quote(title)}.`, fix);
}

async function listLocal(path: string): Promise<Intake> {
  const [title, source] = [basename(path), realpathSync(path)];
  const stats = statSync(source);
  if (stats.isFile()) {
    const [head, tail] = [await readPart(source, 0), await readPart(source, stats.size - SAMPLE_BYTES)];
    const name = await identify({ name: title, head, tail });
    return { file: { name }, title, entries: [{ name, source, type: "file", mode: 0o644, size: stats.size }] };
  }
  if (!stats.isDirectory()) throw new WrongChoice(`${quote(path)} is neither a file nor a folder.`, "Check its path.");
  if (["Dockerfile", "startapp.sh"].every((name) => existsSync(join(source, name)))) {
    throw new WrongChoice(`${quote(path)} is packaged already.`, '"baseimage-gui run" starts it.');
  }
  const name = slugOf(title);
  const inside = listPaths(source, ["."], (each) => each !== ".git")
    .filter((entry) => staysInside(entry, title))
    .map((entry) => ({
      ...entry,
      name: posix.join(name, entry.name),
    }));
  return { file: { name }, title, entries: [{ name, source, type: "directory", mode: 0o755, size: 0 }, ...inside] };
}

/** Needs no container, so that a wrong file is refused at once. */
export async function examineLocal(path: string): Promise<Intake> {
  const intake = await listLocal(path).catch((error) => {
    if (error instanceof WrongChoice) throw error;
    throw new WrongChoice(`${quote(path)} cannot be read (${errorMessage(error)}).`, "Check its permissions.");
  });
  if (intake.entries.reduce((sum, { size }) => sum + size, 0) <= LIMIT_BYTES) return intake;
  throw new WrongChoice(
    `${quote(path)} holds more than 2 GB.`,
    "Leave out the application's data, and mount that instead.",
  );
}

export async function copyIn(container: Container, { entries }: Intake): Promise<void> {
  await container.putArchive(packContext(entries), { path: "/tmp" });
}

/** The container downloads it, with the helper, the proxy and the network that a build will have. */
export async function download(shell: Shell, url: string): Promise<Intake> {
  const report = await text(shell('download-file "$1" download', url)).catch((error) => {
    const [, what] = /^ERROR: (.*) Nothing was saved/.exec(errorMessage(error)) ?? [];
    if (!what) throw error;
    // Another network would get the same answer.
    throw /: (the server answered|it )/.test(what) ? new WrongChoice(what, "Check the address.") : new Error(what);
  });
  const [, sha256 = "", given] = /^(\w+) {2}(.*)/.exec(report) ?? [];
  const title = posix.basename(given ?? "") || "download";
  const part = (end: string): Promise<Buffer> => buffer(shell(`${end} -c ${SAMPLE_BYTES} download`));
  const name = await identify({ name: title, head: await part("head"), tail: await part("tail") });
  await text(shell('mv download "/tmp/$1"', name));
  return { file: { name, download: { url, sha256 } }, title, entries: [] };
}
