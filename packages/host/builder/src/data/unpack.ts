import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync } from "node:fs";
import type { Readable } from "node:stream";
import { text } from "node:stream/consumers";
import { finished } from "node:stream/promises";
import { errorMessage } from "@baseimage-gui/errors";

/** The files become the caller's, and lose any setuid bit. */
export async function unpack(archive: Readable, folder: string, signal: AbortSignal): Promise<void> {
  mkdirSync(folder, { recursive: true });
  const args = ["-xf", "-", "-C", folder, "--no-same-owner", "--no-same-permissions"];
  const tar = spawn("tar", args, { stdio: ["pipe", "ignore", "pipe"], signal });
  // tar says nothing of an archive that breaks off between two files, so the stream's own end counts too.
  const interruption = finished(archive, { signal }).then(() => undefined, errorMessage);
  void interruption.then(() => tar.stdin.end());
  // tar leaves at the archive's closing mark without reading on, so its status counts, and not a failed write.
  archive.pipe(tar.stdin.on("error", () => {}));
  try {
    const [[status], complaint] = await Promise.all([once(tar, "close"), text(tar.stderr)]);
    if (status !== 0) throw new Error(complaint.split("\n")[0] || "tar failed");
    archive.unpipe().resume();
    const failure = await interruption;
    if (failure) throw new Error(failure);
  } finally {
    archive.destroy();
  }
}
