import { existsSync, realpathSync } from "node:fs";
import { basename, resolve } from "node:path";
import { isFolder } from "../container/subject.ts";
import { parseReference } from "../engine/reference.ts";
import { shortHash } from "../short-hash.ts";

/** Such a tag names another release of the same application. Any other may name another application. */
const RELEASE_TAG = /^(latest|stable|v?\d.*)$/;

/** What stays the same when an application is built again or updated: its folder, or its image's name. */
export function sourceOf(argument: string): string {
  if (isFolder(argument)) return existsSync(argument) ? realpathSync(argument) : resolve(argument);
  if (argument.startsWith("sha256:")) return argument;
  const { repository, tag = "latest" } = parseReference(argument);
  const plain = repository.replace(/^(localhost|docker\.io(\/library)?)\//, "");
  return RELEASE_TAG.test(tag) ? plain : `${plain}:${tag}`;
}

export function dataNameOf(source: string): string {
  const readable =
    basename(source)
      .toLowerCase()
      .match(/[a-z0-9]+/g)
      ?.join("-") ?? "app";
  return `${readable.slice(0, 40)}-${shortHash(source)}`;
}
