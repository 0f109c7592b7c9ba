import { existsSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { type Distribution, type Flavour, findDistribution, LAYER_DISTRIBUTION } from "../distributions.ts";
import { runProgram } from "../program.ts";
import { findSources, version } from "../sources.ts";
import { listFolder, listPaths } from "./context.ts";
import { parentsOf } from "./dockerfile.ts";
import { type Built, runBuild } from "./run-build.ts";
import { allFinished, type Session } from "./session.ts";
import { obtain } from "./upstream.ts";

export interface Variant {
  /** By default "gui". */
  flavour?: Flavour;
  /** By default the engine's. */
  architecture?: string;
}

/** The layer is assembled by the engine's own architecture, whichever it is for. */
export async function buildLayer(session: Session, architecture = session.engine.architecture): Promise<Built> {
  const sources = findSources();
  const native = session.engine.architecture;
  const debian = await obtain(session, findDistribution(LAYER_DISTRIBUTION).image, native);
  return runBuild(session, {
    title: `layer (${architecture})`,
    dockerfile: "images/layer/Dockerfile",
    context: listPaths(sources, ["images/layer", "dist/tools"]),
    args: { DEBIAN: debian.Id, ARCHITECTURE: architecture },
    async lateContext(step) {
      const needed = [...new Set([native, architecture])];
      const fix = "Check that npm reaches its registry.";
      const options = { step, signal: session.options.signal, cwd: sources, fix };
      await runProgram(process.execPath, ["scripts/fetch-binaries.mjs", ...needed], options);
      return listPaths(
        sources,
        needed.map((name) => `dist/npm/${name}`),
      );
    },
  });
}

/** A distribution with the packages that downstream images count on, and nothing of the layer. */
export async function buildSystem(session: Session, distribution: Distribution, variant: Variant = {}): Promise<Built> {
  const { flavour = "gui", architecture = session.engine.architecture } = variant;
  const { name, family, image } = distribution;
  const sources = findSources();
  const base = await obtain(session, image, architecture);
  // The GUI flavour goes on from the headless one, whose steps are then in the engine's cache.
  if (flavour === "gui") await buildSystem(session, distribution, { flavour: "headless", architecture });
  const dockerfile = `images/${family}/Dockerfile`;
  const rootfs = `rootfs/${family === "ubuntu" ? "debian" : family}`;
  return runBuild(session, {
    title: `${name} system (${flavour}, ${architecture})`,
    dockerfile,
    context: listPaths(sources, existsSync(join(sources, rootfs)) ? [dockerfile, rootfs] : [dockerfile]),
    args: { BASE: base.Id },
    target: flavour,
    architecture,
  });
}

async function putLayerOn(session: Session, base: Promise<string>, tag: string, variant: Variant): Promise<Built> {
  const { flavour = "gui", architecture = session.engine.architecture } = variant;
  const [BASE, layer] = await allFinished([base, buildLayer(session, architecture)]);
  const dockerfile = "images/baseimage/Dockerfile";
  // The classic builder runs every stage before its target, so the GUI flavour needs the headless one's files too.
  const files = ["rootfs/base", "dist/headless", ...(flavour === "gui" ? ["rootfs/gui", "dist/gui"] : [])];
  return runBuild(session, {
    title: tag,
    tag,
    dockerfile,
    context: listPaths(findSources(), [dockerfile, ...files]),
    args: { BASE, LAYER: layer.id, VERSION: version },
    target: flavour,
    architecture,
  });
}

export function buildDistribution(session: Session, name: string, tag: string, variant: Variant = {}): Promise<Built> {
  const system = buildSystem(session, findDistribution(name), variant).then(({ id }) => id);
  return putLayerOn(session, system, tag, variant);
}

/** Puts the layer and the init system on anyone's image. */
export async function buildOnBase(session: Session, base: string, tag: string, variant: Variant = {}): Promise<Built> {
  const { Id } = await obtain(session, base, variant.architecture ?? session.engine.architecture);
  return putLayerOn(session, Promise.resolve(Id), tag, variant);
}

/** Builds the Dockerfile in a folder. Without a tag, the image gets one from the hash of its inputs. */
export async function buildFolder(
  session: Session,
  folder: string,
  { tag, args = {} }: { tag?: string; args?: Record<string, string> } = {},
): Promise<Built> {
  const names = parentsOf(readFileSync(join(folder, "Dockerfile"), "utf8"), args);
  const parents = await allFinished(names.map((name) => obtain(session, name, session.engine.architecture)));
  return runBuild(session, {
    title: tag ?? `folder (${basename(folder)})`,
    tag,
    dockerfile: "Dockerfile",
    context: listFolder(folder, "Dockerfile"),
    parents: parents.map(({ Id }) => Id),
    args,
  });
}
