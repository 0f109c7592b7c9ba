import { ExplainedError } from "@baseimage-gui/errors";
import type { Step } from "../progress.ts";
import { type Engine, engineMessage } from "./connect.ts";
import { credentialsFor } from "./credentials.ts";
import { follow, type Message } from "./messages.ts";
import { parseReference } from "./reference.ts";

interface Transfer {
  engine: Engine;
  step: Step;
  signal: AbortSignal | undefined;
}

function report(step: Step, { status, id, progressDetail }: Message): void {
  if (!status) return;
  const { current, total } = progressDetail ?? {};
  step.output([id, status, current && total && `${Math.floor((100 * current) / total)}%`].filter(Boolean).join(" "));
}

export async function pull(name: string, architecture: string, { engine, step, signal }: Transfer): Promise<void> {
  const { registry, repository, tag, digest } = parseReference(name);
  const options = { fromImage: repository, tag: digest ?? tag ?? "latest", platform: `linux/${architecture}` };
  const credentials = credentialsFor(registry);
  try {
    const stream = await engine.docker.createImage(credentials, { ...options, abortSignal: signal });
    await follow(stream, signal, (message) => report(step, message));
  } catch (error) {
    signal?.throwIfAborted();
    throw new ExplainedError({
      what: `${name} could not be pulled for ${architecture}: ${engineMessage(error)}.`,
      consequence: "Nothing was built on it.",
      fix: `Check the name, and "docker login ${registry}" if it is private. Without a registry, use --offline.`,
    });
  }
}

export async function push(name: string, { engine, step, signal }: Transfer): Promise<void> {
  const { registry, repository, tag = "latest" } = parseReference(name);
  const authconfig = credentialsFor(registry);
  try {
    const stream = await engine.docker.getImage(repository).push({ tag, authconfig, abortSignal: signal });
    await follow(stream, signal, (message) => report(step, message));
  } catch (error) {
    signal?.throwIfAborted();
    throw new ExplainedError({
      what: `${name} could not be pushed: ${engineMessage(error)}.`,
      consequence: "The image is built, but not published.",
      fix: `Check the repository's name, and run "docker login ${registry}" as someone who may write to it.`,
    });
  }
}
