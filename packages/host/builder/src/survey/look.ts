import { ExplainedError, errorMessage } from "@baseimage-gui/errors";
import { type BuildOptions, Session } from "../build/session.ts";
import { obtain, obtainByName } from "../build/upstream.ts";
import { type Distribution, repositories } from "../distributions.ts";
import { findEngine, provideEngine } from "../engine/choose.ts";
import { engineMessage, inspectImage } from "../engine/connect.ts";
import { inStep, type Progress } from "../progress.ts";
import { openCatalogue } from "./catalogue.ts";
import { hostHasApt, inContainer, onHost, type Place } from "./places.ts";
import { type Question, type Survey, survey, WrongChoice } from "./survey.ts";

export interface Looking extends BuildOptions {
  distribution: Distribution;
  /** The user's own base image, whose packages no other place knows. */
  base: string | undefined;
  progress: Progress;
  signal: AbortSignal;
}

const PLACE_LIMIT_MINUTES = 10;

const reasonOf = (error: unknown): string =>
  engineMessage(error instanceof ExplainedError ? error.explanation.what : errorMessage(error));

/** The most exact first, and those that need a pull last. */
async function* placesFor(options: Looking, obstacles: string[]): AsyncIterable<Place> {
  const { distribution, base, network, offline, progress, signal } = options;
  const note = (error: unknown): undefined => void obstacles.push(reasonOf(error));
  // An engine is started only if this machine's apt cannot do the work, and the engine can have an image that does.
  const needsEngine = base || (distribution.suite ? !hostHasApt() : offline === false);
  const reached = needsEngine ? provideEngine(progress, signal) : findEngine(signal);
  const session = await reached.then((engine) => new Session(engine, options), note);
  // The host's network is the likelier to reach a mirror, and nothing of the package runs.
  const networks = network ? [network] : ["host", undefined];
  const containers = (image: string): Place[] =>
    session ? networks.map((name) => inContainer(session, image, name)) : [];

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

/** Looks into a package wherever that can be done. If it cannot, the result is what stood in the way. */
export async function look(question: Question, options: Looking): Promise<Survey | string[]> {
  const obstacles: string[] = [];
  for await (const place of placesFor(options, obstacles)) {
    const limit = AbortSignal.timeout(PLACE_LIMIT_MINUTES * 60_000);
    try {
      return await inStep(options.progress, `look at ${question.package}`, (step) => {
        step.stage(`fetching the list of packages, with ${place.title}`);
        const signal = AbortSignal.any([options.signal, limit]);
        return place.use(async (shell) => survey(await openCatalogue(shell), question, step), signal);
      });
    } catch (error) {
      if (error instanceof WrongChoice || options.signal.aborted) throw error;
      obstacles.push(
        `With ${place.title}: ${limit.aborted ? `not done in ${PLACE_LIMIT_MINUTES} minutes` : reasonOf(error)}`,
      );
    }
  }
  options.signal.throwIfAborted();
  return obstacles;
}
