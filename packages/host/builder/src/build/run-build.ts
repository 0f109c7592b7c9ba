import { stripVTControlCharacters } from "node:util";
import { ExplainedError } from "@baseimage-gui/errors";
import { engineMessage, inspectImage } from "../engine/connect.ts";
import { follow } from "../engine/messages.ts";
import { proxyVariables } from "../engine/proxies.ts";
import { Failure, Tail } from "../failure.ts";
import { inStep, type Step } from "../progress.ts";
import { type Entry, hashContext, packContext } from "./context.ts";
import { CACHE_REPOSITORY, type Session } from "./session.ts";

export interface Recipe {
  title: string;
  dockerfile: string;
  /** The Dockerfile's text, in place of the context's. The rest must determine it. */
  instructions?: string;
  context: Entry[];
  /** More of the context, fetched only when the build has to run. The rest must determine it. */
  lateContext?: (step: Step) => Promise<Entry[]>;
  /** The ids of the images that it builds on, unless `args` already pins them. */
  parents?: string[];
  args?: Record<string, string>;
  target?: string;
  architecture?: string;
  /** Without one, the image goes to the cache's repository. */
  tag?: string;
}

export interface Built {
  id: string;
  /** A name that the engine knows it by. */
  name: string;
}

export const INPUTS_LABEL = "baseimage-gui.inputs";
const BUILDER_CHATTER = /^( ---> |--> |Removing intermediate container|Successfully (built|tagged) )/;

const hints: [symptom: RegExp, fix: string][] = [
  [
    /exec format error/i,
    'The engine cannot run this architecture\'s programs: on its host, install qemu-user-binfmt, or on older systems qemu-user-static. "baseimage-gui doctor" checks that.',
  ],
  [
    /Temporary failure resolving|Could not resolve|temporary error \(try again later\)|bad address/i,
    'The build has no network: try "--network host", or set "proxies" in Docker\'s config.json.',
  ],
  [
    /requires BuildKit|unknown flag/i,
    'This command uses the classic builder: run "docker build", and name the image here.',
  ],
  [/"\/bin\/sh": stat/, "The base image needs a POSIX shell at /bin/sh."],
  [/no space left on device/i, 'The engine\'s disk is full: "baseimage-gui clean" frees what earlier builds left.'],
];

async function execute(session: Session, recipe: Recipe, name: string, inputs: string, step: Step): Promise<void> {
  const { network, noCache, signal } = session.options;
  const context = [...recipe.context, ...((await recipe.lateContext?.(step)) ?? [])];
  let instruction = "its start";
  let tail = new Tail();
  try {
    const texts = recipe.instructions ? { [recipe.dockerfile]: recipe.instructions } : {};
    const stream = await session.engine.docker.buildImage(packContext(context, texts), {
      t: name,
      dockerfile: recipe.dockerfile,
      buildargs: { ...proxyVariables(session.engine), ...recipe.args },
      forcerm: true,
      abortSignal: signal,
      ...(recipe.tag && { labels: { [INPUTS_LABEL]: inputs } }),
      ...(recipe.target && { target: recipe.target }),
      ...(recipe.architecture && { platform: `linux/${recipe.architecture}` }),
      ...(network && { networkmode: network }),
      ...(noCache && { nocache: true }),
    });
    await follow(stream, signal, (message) => {
      for (const line of stripVTControlCharacters(message.stream ?? "").split(/[\r\n]+/)) {
        const [, position, text] = /^(?:\[\d+\/\d+\] )?Step (\d+\/\d+) ?: (.*)/i.exec(line) ?? [];
        if (text) {
          instruction = `step ${position}, ${text.replace(/\s+/g, " ")}`;
          tail = new Tail();
          step.stage(instruction);
        } else if (line.trim() && !BUILDER_CHATTER.test(line)) {
          tail.add(line);
          step.output(line);
        }
      }
    });
  } catch (error) {
    signal?.throwIfAborted();
    const reason = engineMessage(error).replace(/^The command .* returned a non-zero code:/s, "it exited with status");
    const evidence = [...tail.lines, reason].join("\n");
    throw new Failure(
      {
        what: `The build of ${recipe.title} failed at ${instruction}: ${reason}.`,
        consequence: "No image was tagged.",
        fix: hints.find(([symptom]) => symptom.test(evidence))?.[1] ?? "Mend the cause and build again.",
      },
      tail.lines,
    );
  }
}

const inputsOf = ({ dockerfile, context, parents, args, target, architecture }: Recipe): string =>
  hashContext(context, { dockerfile, parents, args, target, architecture });

/** The name under which a recipe's image is looked for. */
export const nameOf = (recipe: Recipe, inputs = inputsOf(recipe)): string =>
  recipe.tag ?? `${CACHE_REPOSITORY}:${recipe.title.replace(/[^\w.]+/g, "-").slice(0, 100)}${inputs}`;

/** Builds a Dockerfile, unless the engine already has the image that these inputs give. */
export function runBuild(session: Session, recipe: Recipe): Promise<Built> {
  const { title, architecture, tag } = recipe;
  const inputs = inputsOf(recipe);
  const name = nameOf(recipe, inputs);
  return session.once(`${name} ${inputs}`, async () => {
    const known = session.options.noCache ? undefined : await inspectImage(session.engine, name);
    if (known && (!tag || known.Config.Labels?.[INPUTS_LABEL] === inputs)) {
      session.progress.start(title).end("unchanged");
      return { id: known.Id, name };
    }
    await inStep(session.progress, title, (step) => execute(session, recipe, name, inputs, step));
    const image = session.engine.docker.getImage(name);
    const { Id, Architecture } = await image.inspect();
    if (!architecture || Architecture === architecture) return { id: Id, name };
    await image.remove();
    throw new ExplainedError({
      what: `The engine built ${title} for ${Architecture}, and not for ${architecture}.`,
      consequence: "The image has been removed.",
      fix: "Build again with --pull, which fetches the base for that architecture alone.",
    });
  });
}
