import { execFileSync } from "node:child_process";
import { copyFileSync, mkdirSync, readdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { loadRoot } from "../../packages/host/builder/src/engine/load-root.ts";
import { engine } from "../support/images.ts";
import { folderWith } from "./folder.ts";

/** Makes an image like Alpine from the host's BusyBox and musl: no glibc, and no package manager. */
export async function importBusyBox(name, { architecture = engine.architecture, config = {}, files = {} } = {}) {
  const root = folderWith({
    "etc/passwd": "root:x:0:0:root:/root:/bin/sh\nrobot:x:1234:1234:Robot:/home/robot:/bin/sh\n",
    "etc/group": "root:x:0:\nrobot:x:1234:\n",
    ...files,
  });
  for (const folder of ["bin", "lib", "root", "tmp", "var"]) mkdirSync(join(root, folder), { recursive: true });
  copyFileSync("/bin/busybox", join(root, "bin/busybox"));
  const applets = execFileSync("/bin/busybox", ["--list"], { encoding: "utf8" }).trim().split("\n");
  for (const applet of applets.filter((applet) => applet !== "busybox"))
    symlinkSync("busybox", join(root, "bin", applet));
  const musl = readdirSync("/lib").find((file) => file.startsWith("ld-musl-"));
  copyFileSync(join("/lib", musl), join(root, "lib", musl));

  const archive = join(folderWith(), "root.tar");
  execFileSync("tar", ["-cf", archive, "--owner=0", "--group=0", "--mode=a+rX", "-C", root, "."]);
  await loadRoot(engine, archive, { name, architecture, config });
  return name;
}
