import { createHash } from "node:crypto";
import { ExplainedError, errorMessage } from "@baseimage-gui/errors";
import type { Session } from "../build/session.ts";
import { parseReference } from "../engine/reference.ts";
import { push } from "../engine/transfer.ts";
import { inStep } from "../progress.ts";
import { Registry } from "./registry.ts";

const DOCKER_MANIFEST = "application/vnd.docker.distribution.manifest.v2+json";
const DOCKER_LIST = "application/vnd.docker.distribution.manifest.list.v2+json";
const OCI_MANIFEST = "application/vnd.oci.image.manifest.v1+json";
const OCI_INDEX = "application/vnd.oci.image.index.v1+json";

interface Descriptor {
  mediaType: string;
  digest: string;
  size: number;
  platform: { os: string; architecture: string };
}

/** One architecture's image, under the name that it is pushed by. */
export interface Member {
  name: string;
  architecture: string;
}

async function describe(registry: Registry, { name, architecture }: Member): Promise<Descriptor[]> {
  const accept = [DOCKER_MANIFEST, OCI_MANIFEST, DOCKER_LIST, OCI_INDEX].join(", ");
  const response = await registry.request(`manifests/${parseReference(name).tag}`, { headers: { accept } });
  const body = Buffer.from(await response.arrayBuffer());
  // An engine that stores its images in containerd pushes even one as a list.
  const { manifests, mediaType = OCI_MANIFEST } = JSON.parse(body.toString());
  const digest = `sha256:${createHash("sha256").update(body).digest("hex")}`;
  return manifests ?? [{ mediaType, digest, size: body.length, platform: { os: "linux", architecture } }];
}

async function isInsecure({ engine }: Session, registry: string): Promise<boolean> {
  if (/^(localhost|127(\.\d+){3}|\[::1\])(:|$)/.test(registry)) return true;
  return (await engine.docker.info()).RegistryConfig?.IndexConfigs?.[registry]?.Secure === false;
}

async function pushList(session: Session, members: Member[], names: string[]): Promise<void> {
  const reference = parseReference(names[0] as string);
  const registry = new Registry(reference, await isInsecure(session, reference.registry), session.options.signal);
  const manifests: Descriptor[] = [];
  for (const member of members) manifests.push(...(await describe(registry, member)));
  const mediaType = manifests.every((manifest) => manifest.mediaType === DOCKER_MANIFEST) ? DOCKER_LIST : OCI_INDEX;
  const body = JSON.stringify({ schemaVersion: 2, mediaType, manifests });
  for (const name of names) {
    const headers = { "content-type": mediaType };
    await registry.request(`manifests/${parseReference(name).tag ?? "latest"}`, { method: "PUT", headers, body });
  }
}

/** Pushes an image under all its names, which share a repository. Several architectures become a manifest list. */
export function publish(session: Session, members: Member[], names: string[]): Promise<void> {
  const { engine, progress, options } = session;
  return inStep(progress, `push of ${names[0]}`, async (step) => {
    for (const name of members.length > 1 ? members.map((member) => member.name) : names) {
      step.stage(name);
      await push(name, { engine, step, signal: options.signal });
    }
    if (members.length === 1) return;
    step.stage("manifest list");
    await pushList(session, members, names).catch((error) => {
      options.signal?.throwIfAborted();
      throw new ExplainedError({
        what: `The manifest list of ${names[0]} could not be pushed: ${errorMessage(error)}.`,
        consequence: "Each architecture is published under its own tag, but the shared tags may be as they were.",
        fix: "This machine must reach the registry itself. For a private authority, set NODE_EXTRA_CA_CERTS.",
      });
    });
  });
}
