import { existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { hasCommand, installPackages } from "../../../scripts/setup/host.mjs";
import { succeed } from "../../builder/command.ts";

const FOLDER = "/var/lib/baseimage-gui/kubernetes";
const FROM_DEBIAN = ["busybox-static", "containerd", "containernetworking-plugins", "iproute2", "openssl", "runc"];
/** Debian has no Kubernetes server. */
const FROM_CONDA_FORGE = [
  "etcd=3",
  "kubernetes-client=1.34",
  "kubernetes-helm",
  "kubernetes-node=1.34",
  "kubernetes-server=1.34",
];

/** Installs what is missing, starting no daemon. Gives the folder whose bin/ holds Kubernetes. */
export async function installPrograms() {
  if (process.getuid() !== 0) throw new Error("The cluster needs namespaces of its own. Run this suite as root.");
  await installPackages(FROM_DEBIAN);
  const [record, wanted] = [`${FOLDER}/.packages`, FROM_CONDA_FORGE.join(" ")];
  if (existsSync(record) && readFileSync(record, "utf8") === wanted) return FOLDER;
  if (!hasCommand("micromamba")) {
    throw new Error(
      "micromamba is missing, so Kubernetes cannot be installed from conda-forge. " +
        "It is a single program: install it as Mamba's manual says, put it on root's PATH, and run this again.",
    );
  }
  rmSync(FOLDER, { recursive: true, force: true });
  const source = ["--override-channels", "--channel", "conda-forge"];
  await succeed("micromamba", ["create", "--yes", "--quiet", "--prefix", FOLDER, ...source, ...FROM_CONDA_FORGE]);
  writeFileSync(record, wanted);
  return FOLDER;
}
