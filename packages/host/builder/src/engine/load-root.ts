import { createHash } from "node:crypto";
import { createReadStream, statSync } from "node:fs";
import { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { pack } from "tar-stream";
import type { Engine } from "./connect.ts";
import { follow } from "./messages.ts";

interface Image {
  /** With its tag. */
  name: string;
  architecture: string;
  config: object;
}

/** Like `docker import`, which before Docker 23 marks every image with the engine's own architecture. */
export async function loadRoot(engine: Engine, rootArchive: string, image: Image, signal?: AbortSignal): Promise<void> {
  const { name, architecture, config } = image;
  const hash = createHash("sha256");
  await pipeline(createReadStream(rootArchive), hash, { signal });
  const created = new Date().toISOString();
  const rootfs = { type: "layers", diff_ids: [`sha256:${hash.digest("hex")}`] };

  const archive = pack();
  archive.entry(
    { name: "manifest.json" },
    JSON.stringify([{ Config: "config.json", RepoTags: [name], Layers: ["root.tar"] }]),
  );
  archive.entry(
    { name: "config.json" },
    JSON.stringify({ os: "linux", architecture, created, config, rootfs, history: [{ created }] }),
  );
  pipeline(createReadStream(rootArchive), archive.entry({ name: "root.tar", size: statSync(rootArchive).size })).then(
    () => archive.finalize(),
    (error) => archive.destroy(error),
  );
  await follow(await engine.docker.loadImage(Readable.from(archive), { abortSignal: signal }), signal, () => {});
}
