import { ExplainedError, quote } from "@baseimage-gui/errors";
import { ExitCode } from "../exit-code.ts";

export const DOCKER_HUB = "docker.io";

export interface Reference {
  /** With its registry, as it was written. */
  repository: string;
  registry: string;
  /** The repository's name within the registry. */
  path: string;
  tag: string | undefined;
  digest: string | undefined;
}

const HOST = /^(?:[a-z0-9][a-z0-9.-]*|\[[0-9a-f:]+\])(?::\d+)?$/i;
const PATH_PART = /^[a-z0-9]+(?:(?:[._]|__|-+)[a-z0-9]+)*$/;
const NAME_TAG_DIGEST = /^(.{1,255}?)(?::(\w[\w.-]{0,127}))?(?:@(sha256:[0-9a-f]{64}))?$/;

/** Reads `[REGISTRY/]PATH[:TAG][@DIGEST]` by the engine's own rules. */
export function parseReference(text: string): Reference {
  const [, repository = "", tag, digest] = NAME_TAG_DIGEST.exec(text) ?? [];
  const [first = "", ...rest] = repository.split("/");
  const hasRegistry = rest.length > 0 && HOST.test(first) && (/[.:]/.test(first) || first === "localhost");
  const parts = hasRegistry ? rest : [first, ...rest];
  if (!parts.every((part) => PATH_PART.test(part))) {
    throw new ExplainedError(
      {
        what: `${quote(text)} is not an image's name.`,
        consequence: "Nothing was done.",
        fix: "Write [REGISTRY/]NAME[:TAG], with the name in lower case and at most 255 characters long.",
      },
      ExitCode.usage,
    );
  }
  const registry = hasRegistry ? first : DOCKER_HUB;
  if (registry === DOCKER_HUB && parts.length === 1) parts.unshift("library");
  return { repository, registry, path: parts.join("/"), tag, digest };
}
