import { createWriteStream, mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pipeline } from "node:stream/promises";
import { fileURLToPath } from "node:url";
import { importBusyBox } from "../../builder/busybox.ts";
import { repository, start, succeed } from "../../builder/command.ts";
import { CHROMIUM } from "../../support/browser.ts";
import { engine } from "../../support/images.ts";
import { atEnd } from "../../support/leftovers.ts";
import { installPrograms } from "./programs.ts";

const beside = (name) => fileURLToPath(new URL(name, import.meta.url));
/** As a slave, it lets go of what the machine's engine unmounts, and nothing that it mounts is seen outside. */
const NAMESPACES = ["--net", "--mount", "--propagation=slave", "--pid", "--mount-proc", "--fork", "--kill-child"];

/** A one-node Kubernetes that lasts as long as the test file. Only what it starts can reach its network. */
export async function startCluster() {
  const programs = await installPrograms();
  const state = mkdtempSync(join(tmpdir(), "cluster-"));
  atEnd(() => rmSync(state, { recursive: true, force: true }));
  const { child, ended, printed } = start("unshare", [...NAMESPACES, beside("start.sh"), programs, state]);
  atEnd(() => {
    child.stdin.destroy();
    return ended;
  });
  await printed(/^ready$/m);

  const network = `--net=/proc/${child.pid}/ns/net`;
  const client = [network, `${programs}/bin/kubectl`, `--kubeconfig=${state}/kubeconfig`, `--cache-dir=${state}/cache`];
  const kubectl = async (...args) => (await succeed("nsenter", [...client, ...args])).trim();
  const helm = (...args) =>
    succeed("nsenter", [network, `${programs}/bin/helm`, `--kubeconfig=${state}/kubeconfig`, ...args], {
      env: { HOME: state },
    });
  const ctr = (...args) => succeed("ctr", [`--address=${state}/containerd.sock`, "--namespace=k8s.io", ...args]);
  // Control groups belong to no namespace of the cluster's, and go only with their pods.
  atEnd(() => kubectl("delete", "deployments,statefulsets,pods", "--all", "--all-namespaces", "--timeout=180s"));

  /** Copies an image, by a name with a tag, from the machine's engine. */
  async function loadImage(name, nameInCluster) {
    const archive = join(state, "image.tar");
    await pipeline(await engine.docker.getImage(name).get(), createWriteStream(archive));
    const [, imported] = /^unpacking (\S+)/m.exec(await ctr("images", "import", archive));
    await ctr("images", "tag", imported, nameInCluster);
  }

  function apply(manifest) {
    writeFileSync(join(state, "manifest"), manifest);
    return kubectl("apply", "--filename", join(state, "manifest"));
  }

  /** A folder of root's, as a new disk is. Unlike a hostPath, a local volume is given to the pod's fsGroup. */
  function addVolume(name) {
    const path = join(state, name);
    mkdirSync(path);
    const onNode = { matchExpressions: [{ key: "kubernetes.io/hostname", operator: "In", values: ["node"] }] };
    const spec = {
      capacity: { storage: "1Gi" },
      accessModes: ["ReadWriteOnce"],
      local: { path },
      nodeAffinity: { required: { nodeSelectorTerms: [onNode] } },
    };
    return apply(JSON.stringify({ apiVersion: "v1", kind: "PersistentVolume", metadata: { name }, spec }));
  }

  async function startStandIn(file, ...args) {
    const env = { NODE_EXTRA_CA_CERTS: join(state, "cluster.crt") };
    const standIn = start("nsenter", [network, process.execPath, beside(file), ...args], { env });
    atEnd(() => {
      standIn.child.kill();
      return standIn.ended;
    });
    await standIn.printed(/^listening$/m);
  }

  /** Serves a namespace's Ingress on the cluster's 127.0.0.1:443. */
  const startIngress = (namespace) => startStandIn("ingress.mjs", state, namespace);
  await startStandIn("api-service.mjs");

  const sandbox = `${repository("sandbox")}:latest`;
  await importBusyBox(sandbox, { config: { Cmd: ["/bin/sleep", "1000000"] } });
  await loadImage(sandbox, "localhost/sandbox:test");
  const chromium = join(state, "chromium");
  writeFileSync(chromium, `#!/bin/sh\nexec nsenter ${network} '${CHROMIUM}' "$@"\n`, { mode: 0o755 });
  const attempt = (...args) => start("nsenter", [...client, ...args]).ended;
  return { kubectl, helm, attempt, apply, loadImage, addVolume, startIngress, chromium };
}
