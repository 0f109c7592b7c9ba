import { createHash } from "node:crypto";
import type { Registry } from "./registry.ts";

const DOCKER = {
  list: "application/vnd.docker.distribution.manifest.list.v2+json",
  manifest: "application/vnd.docker.distribution.manifest.v2+json",
  config: "application/vnd.docker.container.image.v1+json",
  tar: "application/vnd.docker.image.rootfs.diff.tar",
  gzip: "application/vnd.docker.image.rootfs.diff.tar.gzip",
  // Docker's format has no zstd, but containerd writes this all the same.
  zstd: "application/vnd.docker.image.rootfs.diff.tar.zstd",
};
const OCI: typeof DOCKER = {
  list: "application/vnd.oci.image.index.v1+json",
  manifest: "application/vnd.oci.image.manifest.v1+json",
  config: "application/vnd.oci.image.config.v1+json",
  tar: "application/vnd.oci.image.layer.v1.tar",
  gzip: "application/vnd.oci.image.layer.v1.tar+gzip",
  zstd: "application/vnd.oci.image.layer.v1.tar+zstd",
};
const COMPRESSIONS = ["tar", "gzip", "zstd"] as const;

export interface Descriptor {
  mediaType: string;
  digest: string;
  size: number;
  platform?: { os: string; architecture: string };
}

interface Manifest {
  mediaType?: string;
  config: Descriptor;
  layers: Descriptor[];
}

/** A manifest or a list, as the text that its digest is made from. */
export interface Document {
  mediaType: string;
  body: string;
}

export const digestOf = ({ body }: Document): string => `sha256:${createHash("sha256").update(body).digest("hex")}`;
export const isDockers = ({ mediaType }: Pick<Document, "mediaType">): boolean => mediaType === DOCKER.manifest;

/** The manifest of one architecture, whether the tag or digest is its own or a list's. */
export async function fetchManifest(
  registry: Registry,
  reference: string,
  architecture: string,
): Promise<Document | undefined> {
  const accept = [DOCKER.manifest, OCI.manifest, DOCKER.list, OCI.list].join(", ");
  const body = await (await registry.request(`manifests/${reference}`, { headers: { accept } })).text();
  const { manifests, mediaType = OCI.manifest }: { manifests?: Descriptor[]; mediaType?: string } = JSON.parse(body);
  if (!manifests) return { mediaType, body };
  const own = manifests.find(({ platform }) => platform?.os === "linux" && platform.architecture === architecture);
  return own && fetchManifest(registry, own.digest, architecture);
}

export async function putManifest(registry: Registry, reference: string, { mediaType, body }: Document): Promise<void> {
  await registry.request(`manifests/${reference}`, { method: "PUT", headers: { "content-type": mediaType }, body });
}

/**
 * The same image in one format throughout, for Podman refuses a mixture. That is Docker's, the only one from which
 * Podman takes a health check, unless a layer's compression exists in OCI's alone.
 */
export function inOneFormat(document: Document): Document {
  const { config, layers }: Manifest = JSON.parse(document.body);
  const kinds = layers.map(({ mediaType }) =>
    COMPRESSIONS.find((kind) => [DOCKER[kind], OCI[kind]].includes(mediaType)),
  );
  const format = kinds.includes("zstd") ? OCI : DOCKER;
  const types = [
    format.config,
    ...layers.map(({ mediaType }, index) => (kinds[index] ? format[kinds[index]] : mediaType)),
  ];
  const blobs = [config, ...layers];
  if (document.mediaType === format.manifest && blobs.every(({ mediaType }, index) => mediaType === types[index])) {
    return document;
  }
  const [newConfig, ...newLayers] = blobs.map(({ digest, size }, index) => ({ mediaType: types[index], size, digest }));
  const mediaType = format.manifest;
  return { mediaType, body: JSON.stringify({ schemaVersion: 2, mediaType, config: newConfig, layers: newLayers }) };
}

export function listOf(members: { architecture: string; manifest: Document }[]): Document {
  const manifests: Descriptor[] = members.map(({ architecture, manifest }) => ({
    mediaType: manifest.mediaType,
    digest: digestOf(manifest),
    size: Buffer.byteLength(manifest.body),
    platform: { os: "linux", architecture },
  }));
  const mediaType = manifests.every(isDockers) ? DOCKER.list : OCI.list;
  return { mediaType, body: JSON.stringify({ schemaVersion: 2, mediaType, manifests }) };
}
