import { createHash } from "node:crypto";
import { ExplainedError, errorMessage } from "@baseimage-gui/errors";
import type { ImageInspectInfo } from "dockerode";
import pLimit from "p-limit";
import { distributions, repositories } from "../distributions.ts";
import { inspectImage, storesInContainerd } from "../engine/connect.ts";
import { parseReference } from "../engine/reference.ts";
import { pull } from "../engine/transfer.ts";
import { inStep, type Step } from "../progress.ts";
import { digestOf, fetchManifest } from "../publish/manifests.ts";
import { openMirrors, openRegistry, REACH_THE_REGISTRY, type Registry } from "../publish/registry.ts";
import { bootstrap } from "./bootstrap.ts";
import { CACHE_REPOSITORY, type Session } from "./session.ts";

/** Not the official name: `FROM debian:13-slim` in the user's own Dockerfiles must keep meaning the official image. */
const BOOTSTRAP_REPOSITORY = "baseimage-gui-bootstrap";

/** A tag holds one architecture at a time, so a pull and the look at its result must not overlap with another. */
const oneAtATime = pLimit(1);

export class UnavailableOffline extends ExplainedError {
  constructor({ engine }: Session, name: string, architecture: string) {
    super({
      what: `The engine does not have ${name} for ${architecture}.`,
      consequence: `${engine.isPrivate ? "The private engine does not pull by default" : "--offline never pulls"}, so nothing was built on it.`,
      fix: engine.isPrivate ? "Add --no-offline." : 'Leave out --offline, or bring the image with "docker load".',
    });
  }
}

/** Where one architecture of an image is kept when its own name stands for another. */
const sideTag = (name: string, architecture: string): string =>
  `upstream-${architecture}-${createHash("sha256").update(name).digest("hex").slice(0, 16)}`;

async function find(session: Session, name: string, architecture: string): Promise<ImageInspectInfo | undefined> {
  for (const candidate of [name, `${CACHE_REPOSITORY}:${sideTag(name, architecture)}`]) {
    const image = await inspectImage(session.engine, candidate);
    if (image?.Architecture === architecture) return image;
  }
  return undefined;
}

async function withoutRegistry(session: Session, name: string, architecture: string): Promise<ImageInspectInfo> {
  const distribution = distributions.find(({ image }) => image === name);
  if (!distribution?.suite) {
    throw new UnavailableOffline(session, name, architecture);
  }
  const standIn = `${BOOTSTRAP_REPOSITORY}:${distribution.name}-${architecture}`;
  if (!(await inspectImage(session.engine, standIn))) {
    await bootstrap(session, distribution.suite, architecture, standIn);
  }
  return session.engine.docker.getImage(standIn).inspect();
}

/** The name by digest of one architecture's manifest, if the image is made for that architecture. */
async function pinpoint({ engine, options }: Session, name: string, architecture: string): Promise<string | undefined> {
  const reference = parseReference(name);
  async function ask(registry: Registry): Promise<string | undefined> {
    const manifest = await fetchManifest(registry, reference.digest ?? reference.tag ?? "latest", architecture);
    return manifest && `${reference.repository}@${digestOf(manifest)}`;
  }
  for (const mirror of await openMirrors(engine, reference, options.signal)) {
    const found = await ask(mirror).catch(() => undefined);
    if (found) return found;
  }
  try {
    return await ask(await openRegistry(engine, reference, "pull", options.signal));
  } catch (error) {
    options.signal?.throwIfAborted();
    throw new ExplainedError({
      what: `${name} could not be looked up for ${architecture}: ${errorMessage(error)}.`,
      consequence: "Nothing was built on it.",
      fix: `Check the name, and "docker login ${reference.registry}" if it is private. ${REACH_THE_REGISTRY}`,
    });
  }
}

/**
 * On the containerd store a tag holds the whole index, and the classic builder takes the engine's own architecture
 * from it whatever the platform. So no tag may hold two, and every other is pulled by its manifest's digest.
 */
async function needsOwnManifest({ engine }: Session, name: string, architecture: string): Promise<boolean> {
  if (!(await storesInContainerd(engine))) return false;
  const held = (await inspectImage(engine, name))?.Architecture || engine.architecture;
  return architecture !== engine.architecture || held !== architecture;
}

async function fetchImage(
  session: Session,
  name: string,
  architecture: string,
  step: Step,
): Promise<ImageInspectInfo | undefined> {
  const { engine, options } = session;
  const source = (await needsOwnManifest(session, name, architecture))
    ? await pinpoint(session, name, architecture)
    : name;
  if (!source) return undefined;
  await pull(source, architecture, { engine, step, signal: options.signal });
  const image = await inspectImage(engine, source);
  if (image?.Architecture !== architecture) return undefined;
  if (source !== name) {
    await engine.docker.getImage(source).tag({ repo: CACHE_REPOSITORY, tag: sideTag(name, architecture) });
  }
  return image;
}

function fromRegistry(session: Session, name: string, architecture: string): Promise<ImageInspectInfo> {
  return oneAtATime(() =>
    inStep(session.progress, `pull of ${name} (${architecture})`, async (step) => {
      const image = await fetchImage(session, name, architecture, step);
      if (image) return image;
      throw new ExplainedError({
        what: `${name} does not exist for ${architecture}.`,
        consequence: "Nothing was built on it.",
        fix: "Choose a --platform that it is made for.",
      });
    }),
  );
}

/** Someone else's image: the engine's copy, or else a pulled or bootstrapped one. */
export function obtain(session: Session, name: string, architecture: string): Promise<ImageInspectInfo> {
  const { offline, pull: refresh } = session.options;
  return session.once(`obtain ${name} ${architecture}`, async () => {
    const local = refresh && !offline ? undefined : await find(session, name, architecture);
    return local ?? (offline ? withoutRegistry : fromRegistry)(session, name, architecture);
  });
}

/** An image that a user's Dockerfile or command names. Nothing can stand in for it. */
export async function obtainByName(session: Session, name: string): Promise<ImageInspectInfo> {
  const { engine, options } = session;
  const { repository, tag = "debian-13" } = parseReference(name);
  const local = await inspectImage(engine, name);
  if (local) return local;
  if (Object.values(repositories).includes(repository)) {
    const flag = repository === repositories.headless ? " --headless" : "";
    throw new ExplainedError({
      what: `The engine does not have ${name}.`,
      consequence: "Nothing was done with it.",
      fix: `Make it with "baseimage-gui build ${tag.replace(/-v\d.*/, "")}${flag}".`,
    });
  }
  if (options.offline) throw new UnavailableOffline(session, name, engine.architecture);
  return obtain(session, name, engine.architecture);
}
