import { ExplainedError, errorMessage } from "@baseimage-gui/errors";
import type { Session } from "../build/session.ts";
import { storesInContainerd } from "../engine/connect.ts";
import { parseReference } from "../engine/reference.ts";
import { push } from "../engine/transfer.ts";
import { inStep } from "../progress.ts";
import { type Document, fetchManifest, inOneFormat, isDockers, listOf, putManifest } from "./manifests.ts";
import { openRegistry, REACH_THE_REGISTRY, type Registry } from "./registry.ts";

/** One architecture's image, under the name that it is pushed by. */
export interface Member {
  name: string;
  architecture: string;
}

const tagOf = (name: string): string => parseReference(name).tag ?? "latest";

/** Puts what the engine has pushed into a form that every engine reads. */
async function settle({ progress }: Session, registry: Registry, { name, architecture }: Member): Promise<Document> {
  const pushed = await fetchManifest(registry, tagOf(name), architecture);
  if (!pushed) throw new Error(`the engine pushed nothing for ${architecture}`);
  const manifest = inOneFormat(pushed);
  await putManifest(registry, tagOf(name), manifest);
  if (!isDockers(manifest)) {
    progress.note(`The base of ${name} is compressed with zstd, so Podman will not see the image's health check.`);
  }
  return manifest;
}

async function nameInRegistry(session: Session, members: Member[], names: string[]): Promise<void> {
  const reference = parseReference(names[0] as string);
  const registry = await openRegistry(session.engine, reference, "pull,push", session.options.signal);
  const settled = [];
  for (const member of members) settled.push({ ...member, manifest: await settle(session, registry, member) });
  const [only] = settled;
  const document = only && settled.length === 1 ? only.manifest : listOf(settled);
  for (const name of names) await putManifest(registry, tagOf(name), document);
}

/** Pushes an image under all its names, which share a repository. Several architectures become a manifest list. */
export function publish(session: Session, members: Member[], names: string[]): Promise<void> {
  const { engine, progress, options } = session;
  return inStep(progress, `push of ${names[0]}`, async (step) => {
    const isEngineEnough = members.length === 1 && !(await storesInContainerd(engine));
    // A lone image goes by its most exact name, so that the shared ones never hold what is not yet settled.
    const sent = members.length > 1 ? members : members.map((member) => ({ ...member, name: names.at(-1) as string }));
    for (const name of isEngineEnough ? names : sent.map((member) => member.name)) {
      step.stage(name);
      await push(name, { engine, step, signal: options.signal });
    }
    if (isEngineEnough) return;
    const subject = members.length > 1 ? "manifest list" : "manifest";
    step.stage(subject);
    await nameInRegistry(session, sent, names).catch((error) => {
      options.signal?.throwIfAborted();
      throw new ExplainedError({
        what: `The ${subject} of ${names[0]} could not be pushed: ${errorMessage(error)}.`,
        consequence: "Each architecture is published under its own tag, but the shared tags may be as they were.",
        fix: REACH_THE_REGISTRY,
      });
    });
  });
}
