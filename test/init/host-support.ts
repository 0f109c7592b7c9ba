import { chmodSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { atEnd } from "../support/leftovers.ts";

export const readOnly = { ReadonlyRootfs: true, Tmpfs: { "/tmp": "exec", "/run": "" } };

/** A container's options for all of --user, --read-only and --cap-drop ALL. */
export const lockedDown = (host = {}) => ({ user: "1234:1234", host: { ...readOnly, CapDrop: ["ALL"], ...host } });

/** A file on the host, to mount. */
export function hostFile(content, mode = 0o644) {
  const folder = mkdtempSync(join(tmpdir(), "mounted-"));
  atEnd(() => rmSync(folder, { recursive: true }));
  const path = join(folder, "file");
  writeFileSync(path, content);
  chmodSync(path, mode);
  return path;
}

export async function restart(container) {
  await container.stop();
  return (await container.start()).ready();
}
