import { createWriteStream, existsSync, renameSync, rmSync, statSync } from "node:fs";
import { dirname } from "node:path";
import { pipeline } from "node:stream/promises";
import { ExplainedError, errorMessage } from "@baseimage-gui/errors";
import { InvalidArgumentError } from "commander";
import type { Session } from "../build/session.ts";
import { inStep } from "../progress.ts";

/** For the option, so that a slip shows before the build and not after it. */
export function imageFile(path: string): string {
  if (existsSync(dirname(path)) && (statSync(path, { throwIfNoEntry: false })?.isFile() ?? true)) return path;
  throw new InvalidArgumentError("Give the path of a file, such as image.tar, in a folder that exists.");
}

/** Writes what `docker load` and the image import of a NAS take. */
export async function saveImage({ engine, progress, options }: Session, name: string, file: string): Promise<void> {
  const draft = `${file}.${process.pid}.part`;
  try {
    await inStep(progress, `saving of ${file}`, async () => {
      const archive = await engine.docker.getImage(name).get();
      await pipeline(archive, createWriteStream(draft, { flush: true }), { signal: options.signal });
      renameSync(draft, file);
    });
  } catch (error) {
    rmSync(draft, { force: true });
    throw new ExplainedError({
      what: `${file} could not be written: ${errorMessage(error)}.`,
      consequence: `The engine has ${name}, but the file is as it was.`,
      fix: 'Check that its folder can be written and has room, and run "baseimage-gui build" with --save.',
    });
  }
}
