import { ExplainedError } from "@baseimage-gui/errors";
import type { ImageInspectInfo } from "dockerode";
import pLimit from "p-limit";
import { distributions, repositories } from "../distributions.ts";
import { inspectImage } from "../engine/connect.ts";
import { parseReference } from "../engine/reference.ts";
import { pull } from "../engine/transfer.ts";
import { inStep } from "../progress.ts";
import { bootstrap } from "./bootstrap.ts";
import type { Session } from "./session.ts";

/** Not the official name: `FROM debian:13-slim` in the user's own Dockerfiles must keep meaning the official image. */
const BOOTSTRAP_REPOSITORY = "baseimage-gui-bootstrap";

/** A tag holds one architecture at a time, so a pull and the look at its result must not overlap with another. */
const oneAtATime = pLimit(1);

export class UnavailableOffline extends ExplainedError {
  constructor(name: string, architecture: string) {
    super({
      what: `The engine does not have ${name} for ${architecture}.`,
      consequence: "--offline never pulls, so nothing was built on it.",
      fix: 'Leave out --offline, or bring the image with "docker load".',
    });
  }
}

async function find(session: Session, name: string, architecture: string): Promise<ImageInspectInfo | undefined> {
  const image = await inspectImage(session.engine, name);
  return image?.Architecture === architecture ? image : undefined;
}

async function withoutRegistry(session: Session, name: string, architecture: string): Promise<ImageInspectInfo> {
  const distribution = distributions.find(({ image }) => image === name);
  if (!distribution?.suite) {
    throw new UnavailableOffline(name, architecture);
  }
  const standIn = `${BOOTSTRAP_REPOSITORY}:${distribution.name}-${architecture}`;
  if (!(await inspectImage(session.engine, standIn))) {
    await bootstrap(session, distribution.suite, architecture, standIn);
  }
  return session.engine.docker.getImage(standIn).inspect();
}

function fromRegistry(session: Session, name: string, architecture: string): Promise<ImageInspectInfo> {
  const { engine, progress, options } = session;
  return oneAtATime(() =>
    inStep(progress, `pull of ${name} (${architecture})`, async (step) => {
      await pull(name, architecture, { engine, step, signal: options.signal });
      const image = await find(session, name, architecture);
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
  if (options.offline) throw new UnavailableOffline(name, engine.architecture);
  return obtain(session, name, engine.architecture);
}
