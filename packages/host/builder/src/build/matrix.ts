import pLimit from "p-limit";
import { type Distribution, type Flavour, repositories, tagsOf } from "../distributions.ts";
import { parseReference } from "../engine/reference.ts";
import { publish } from "../publish/publish.ts";
import { version } from "../sources.ts";
import { buildDistribution, buildOnBase, type Variant } from "./images.ts";
import { allFinished, type Session } from "./session.ts";

/** An image to make, for one or more architectures. */
export interface Goal {
  from: { distribution: string } | { base: string };
  flavour: Flavour;
  /** In one repository, the most exact last. */
  names: string[];
}

interface Made {
  names: string[];
  flavour: Flavour;
  architecture: string;
  id: string;
  size: number;
}

export interface Outcome {
  goal: Goal;
  images: Made[];
  pushed: boolean;
  error?: unknown;
}

export interface MatrixOptions extends Pick<Variant, "source" | "revision"> {
  architectures: string[];
  push: boolean;
  jobs: number;
}

/** When one repository is given for both flavours, it is the GUI flavour's, and the other is named after it. */
function repositoryOf(flavour: Flavour, flavours: Flavour[], given: string | undefined): string {
  if (given === undefined) return repositories[flavour];
  if (flavour === "gui" || flavours.length === 1) return given;
  return given.endsWith("-gui") ? given.slice(0, -"-gui".length) : `${given}-headless`;
}

export function goalsOf(chosen: readonly Distribution[], flavours: Flavour[], repository?: string): Goal[] {
  return chosen.flatMap((distribution) =>
    flavours.map((flavour) => ({
      from: { distribution: distribution.name },
      flavour,
      names: tagsOf(distribution, version).map((tag) => `${repositoryOf(flavour, flavours, repository)}:${tag}`),
    })),
  );
}

/** An engine holds one architecture under a name. So with several, each gets its own, and the engine's the rest. */
export function namesFor({ names }: Goal, architecture: string, architectures: string[], native: string): string[] {
  if (architectures.length === 1) return names;
  const { repository, tag = "latest" } = parseReference(names.at(-1) as string);
  return [`${repository}:${tag}-${architecture}`, ...(architecture === native ? names : [])];
}

async function make(session: Session, goal: Goal, architecture: string, options: MatrixOptions): Promise<Made> {
  const { from, flavour } = goal;
  const names = namesFor(goal, architecture, options.architectures, session.engine.architecture);
  const [first = "", ...aliases] = names;
  const variant = { flavour, architecture, source: options.source, revision: options.revision };
  const { id } = await ("base" in from
    ? buildOnBase(session, from.base, first, variant)
    : buildDistribution(session, from.distribution, first, variant));
  const image = session.engine.docker.getImage(id);
  for (const { repository: repo, tag = "latest" } of aliases.map(parseReference)) await image.tag({ repo, tag });
  return { names, flavour, architecture, id, size: (await image.inspect()).Size };
}

/** Makes the goals side by side. One that fails does not stop the others. */
export function buildMatrix(session: Session, goals: Goal[], options: MatrixOptions): Promise<Outcome[]> {
  return pLimit(options.jobs).map(goals, async (goal) => {
    const outcome: Outcome = { goal, images: [], pushed: false };
    try {
      session.options.signal?.throwIfAborted();
      outcome.images = await allFinished(options.architectures.map((name) => make(session, goal, name, options)));
      const members = outcome.images.map(({ names, architecture }) => ({ name: names[0] as string, architecture }));
      if (options.push) await publish(session, members, goal.names);
      return { ...outcome, pushed: options.push };
    } catch (error) {
      return { ...outcome, error };
    }
  });
}
