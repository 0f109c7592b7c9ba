import fc from "fast-check";
import { expect, test } from "vitest";
import { inOneFormat } from "./manifests.ts";

const OCI = "application/vnd.oci.image";
const DOCKER = "application/vnd.docker";
const layerTypes = [
  ...["", "+gzip", "+zstd"].map((ending) => `${OCI}.layer.v1.tar${ending}`),
  ...["", ".gzip", ".zstd"].map((ending) => `${DOCKER}.image.rootfs.diff.tar${ending}`),
];
const blob = (...types) => fc.record({ mediaType: fc.constantFrom(...types), digest: fc.uuid(), size: fc.nat() });
const manifests = fc.record({
  mediaType: fc.constantFrom(`${OCI}.manifest.v1+json`, `${DOCKER}.distribution.manifest.v2+json`),
  config: blob(`${OCI}.config.v1+json`, `${DOCKER}.container.image.v1+json`),
  layers: fc.array(blob(...layerTypes), { maxLength: 4 }),
});
const essence = ({ mediaType, digest, size }) => [/gzip|zstd/.exec(mediaType)?.[0], digest, size];

test("any mixture becomes Docker's format, or OCI's for zstd, with the same blobs, and then stays as it is", () => {
  const holds = (before) => {
    const document = inOneFormat({ mediaType: before.mediaType, body: JSON.stringify(before) });
    const after = JSON.parse(document.body);
    const format = before.layers.some(({ mediaType }) => mediaType.endsWith("zstd")) ? OCI : DOCKER;
    for (const { mediaType } of [document, after, after.config, ...after.layers]) expect(mediaType).toContain(format);
    expect([after.config, ...after.layers].map(essence)).toEqual([before.config, ...before.layers].map(essence));
    expect(inOneFormat(document)).toBe(document);
  };
  fc.assert(fc.property(manifests, holds));
});
