import { ExplainedError, errorMessage } from "@baseimage-gui/errors";
import type { Container } from "dockerode";
import { type BuildOptions, Session } from "../build/session.ts";
import { obtain, obtainByName } from "../build/upstream.ts";
import type { Shell } from "../catalogue/catalogue.ts";
import { openCatalogue } from "../catalogue/open.ts";
import { type Distribution, repositories } from "../distributions.ts";
import { findEngine, provideEngine } from "../engine/choose.ts";
import { engineMessage, inspectImage } from "../engine/connect.ts";
import { inStep, type Progress, type Step } from "../progress.ts";
import { hostHasApt, inContainer, onHost, type Place } from "./places.ts";
import { type Survey, survey, type Wishes } from "./survey.ts";
import { WrongChoice } from "./wrong-choice.ts";

export interface Looking extends BuildOptions {
  distribution: Distribution;
  /** The user's own base image, whose packages no other place knows. */
  base: string | undefined;
  progress: Progress;
  signal: AbortSignal;
}

const PLACE_LIMIT_MINUTES = 30;

const reasonOf = (error: unknown): string =>
  engineMessage(error instanceof ExplainedError ? error.explanation.what : errorMessage(error));

/** The host's network is the likelier to reach a mirror, and nothing of the application runs. */
export const containersOf = (session: Session, image: string, { network }: Looking): Place<Container>[] =>
  (network ? [network] : ["host", undefined]).map((name) => inContainer(session, image, name));

/** The most exact first, and those that need a pull last. */
async function* placesFor(options: Looking, obstacles: string[]): AsyncIterable<Place> {
  const { distribution, base, network, offline, progress, signal } = options;
  const note = (error: unknown): undefined => void obstacles.push(reasonOf(error));
  // An engine is started only if this machine's apt cannot do the work, and the engine can have an image that does.
  const needsEngine = base || (distribution.suite ? !hostHasApt() : offline === false);
  const reached = needsEngine ? provideEngine(progress, signal) : findEngine(signal);
  const session = await reached.then((engine) => new Session(engine, options), note);
  const containers = (image: string): Place[] => (session ? containersOf(session, image, options) : []);

  if (base) {
    if (session && (await obtainByName(session, base).catch(note))) yield* containers(base);
    return;
  }
  const ours = `${repositories.gui}:${distribution.name}`;
  const isBuilt = session && (await inspectImage(session.engine, ours).catch(note));
  if (isBuilt) yield* containers(ours);
  if (distribution.suite && hostHasApt() && !(network && isBuilt)) yield onHost(distribution.suite);
  if (!session || isBuilt) return;
  const upstream = await obtain(session, distribution.image, session.engine.architecture).catch(note);
  if (upstream) yield* containers(upstream.RepoTags[0] ?? upstream.Id);
}

/** Does the work in the first place where it can be done. Adds what stood in the way to `obstacles`. */
export async function tryPlaces<Result, Handle>(
  places: AsyncIterable<Place<Handle>> | Place<Handle>[],
  title: string,
  obstacles: string[],
  options: Looking,
  work: (shell: Shell, step: Step, handle: Handle) => Promise<Result>,
): Promise<Result | undefined> {
  for await (const place of places) {
    const limit = AbortSignal.timeout(PLACE_LIMIT_MINUTES * 60_000);
    try {
      return await inStep(options.progress, `look at ${title}`, (step) => {
        step.stage(`starting with ${place.title}`);
        return place.use((shell, handle) => work(shell, step, handle), AbortSignal.any([options.signal, limit]));
      });
    } catch (error) {
      if (error instanceof WrongChoice || options.signal.aborted) throw error;
      obstacles.push(
        `With ${place.title}: ${limit.aborted ? `not done in ${PLACE_LIMIT_MINUTES} minutes` : reasonOf(error)}`,
      );
    }
  }
  options.signal.throwIfAborted();
  return undefined;
}

/** Looks into a package wherever that can be done. If it cannot, the result is what stood in the way. */
export async function look(name: string, wishes: Wishes, options: Looking): Promise<Survey | string[]> {
  const obstacles: string[] = [];
  const found = await tryPlaces(placesFor(options, obstacles), name, obstacles, options, async (shell, step) =>
    survey(await openCatalogue(shell), { ...wishes, package: name }, step),
  );
  return found ?? obstacles;
}
