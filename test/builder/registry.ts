import { once } from "node:events";
import { createServer } from "node:net";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { unlessMissing } from "../../packages/host/builder/src/engine/connect.ts";
import { engine } from "../support/images.ts";
import { start, succeed } from "./command.ts";
import { folderWith } from "./folder.ts";

const TYPES = ["manifest.v2", "manifest.list.v2"].map((type) => `application/vnd.docker.distribution.${type}+json`);

/** A real registry on loopback for one test unless `atEnd` says otherwise, in which "me" has the password "right". */
export async function startRegistry(atEnd = onTestFinished) {
  const placeholder = createServer().listen(0, "127.0.0.1");
  await once(placeholder, "listening");
  const host = `127.0.0.1:${placeholder.address().port}`;
  const cwd = folderWith({
    htpasswd: await succeed("htpasswd", ["-nbB", "me", "right"]),
    "config.yml": JSON.stringify({
      version: "0.1",
      storage: { filesystem: { rootdirectory: folderWith() } },
      auth: { htpasswd: { realm: "test", path: "htpasswd" } },
      http: { addr: host },
    }),
  });
  await once(placeholder.close(), "close");
  const registry = start("docker-registry", ["serve", join(cwd, "config.yml")], { cwd });
  atEnd(async () => {
    registry.child.kill();
    await registry.ended;
    const names = (await engine.docker.listImages()).flatMap((image) => [image.RepoTags, image.RepoDigests].flat());
    for (const name of names.filter((name) => name?.startsWith(`${host}/`))) {
      // A digest goes with its last tag.
      await engine.docker.getImage(name).remove().catch(unlessMissing);
    }
  });
  await registry.printed(/listening on/);

  const headers = {
    authorization: `Basic ${btoa("me:right")}`,
    accept: [...TYPES, "application/vnd.oci.image.index.v1+json", "application/vnd.oci.image.manifest.v1+json"].join(),
  };
  const get = async (path) => (await fetch(`http://${host}/v2/${path}`, { headers })).json();
  return {
    host,
    configFor: (password) =>
      folderWith({ "config.json": JSON.stringify({ auths: { [host]: { auth: btoa(`me:${password}`) } } }) }),
    tags: async (name) => (await get(`${name}/tags/list`)).tags?.sort(),
    async configuration(name, tag) {
      const top = await get(`${name}/manifests/${tag}`);
      const { config } = top.manifests ? await get(`${name}/manifests/${top.manifests[0].digest}`) : top;
      return get(`${name}/blobs/${config.digest}`);
    },
    manifest: (name, reference) => get(`${name}/manifests/${reference}`),
  };
}
