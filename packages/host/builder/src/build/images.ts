import { existsSync } from "node:fs";
import { join } from "node:path";
import { quote } from "@baseimage-gui/errors";
import {
  type Distribution,
  distributions,
  type Flavour,
  findDistribution,
  LAYER_DISTRIBUTION,
  repositories,
  tagsOf,
} from "../distributions.ts";
import { inspectImage } from "../engine/connect.ts";
import { runProgram } from "../program.ts";
import { findSources, version } from "../sources.ts";
import { listPaths } from "./context.ts";
import { type Built, runBuild } from "./run-build.ts";
import { allFinished, type Session } from "./session.ts";
import { obtain, obtainByName } from "./upstream.ts";

export interface Variant {
  /** By default "gui". */
  flavour?: Flavour;
  /** By default the engine's. */
  architecture?: string;
  /** For the labels: the address of the source code, and its commit. */
  source?: string;
  revision?: string;
}

const LAYER_TOOLS = ["assemble-layer.cjs", "write-bill.cjs", "bundled-packages.json", "feature-packages.txt"];

/** The layer is assembled by the engine's own architecture, whichever it is for. */
export async function buildLayer(session: Session, architecture = session.engine.architecture): Promise<Built> {
  const sources = findSources();
  const native = session.engine.architecture;
  const debian = await obtain(session, findDistribution(LAYER_DISTRIBUTION).image, native);
  return runBuild(session, {
    title: `layer (${architecture})`,
    dockerfile: "images/layer/Dockerfile",
    context: listPaths(sources, ["images/layer", ...LAYER_TOOLS.map((name) => `dist/tools/${name}`)]),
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

interface Base {
  id: string | Promise<string>;
  /** The upstream image's. */
  name: string;
}

async function putLayerOn(session: Session, base: Base, tag: string, variant: Variant): Promise<Built> {
  const { flavour = "gui", architecture = session.engine.architecture, source = "", revision = "" } = variant;
  const [BASE, layer] = await allFinished([base.id, buildLayer(session, architecture)]);
  const dockerfile = "images/baseimage/Dockerfile";
  // The classic builder runs every stage before its target, so the GUI flavour needs the headless one's files too.
  const files = ["rootfs/base", "dist/headless", ...(flavour === "gui" ? ["rootfs/gui", "dist/gui"] : [])];
  return runBuild(session, {
    title: tag,
    tag,
    dockerfile,
    context: listPaths(findSources(), [dockerfile, ...files]),
    args: {
      BASE,
      LAYER: layer.id,
      LAYER_PLATFORM: `linux/${session.engine.architecture}`,
      VERSION: version,
      SOURCE: source,
      REVISION: revision,
      BASE_NAME: base.name,
    },
    target: flavour,
    architecture,
  });
}

export function buildDistribution(session: Session, name: string, tag: string, variant: Variant = {}): Promise<Built> {
  const distribution = findDistribution(name);
  const id = buildSystem(session, distribution, variant).then((system) => system.id);
  return putLayerOn(session, { id, name: distribution.image }, tag, variant);
}

/** Puts the layer and the init system on anyone's image. */
export async function buildOnBase(session: Session, base: string, tag: string, variant: Variant = {}): Promise<Built> {
  const { Id, Config } = await obtain(session, base, variant.architecture ?? session.engine.architecture);
  const entrypoint = [Config.Entrypoint ?? []].flat().join(" ");
  if (entrypoint) {
    session.progress.note(
      `/init replaces the base's ENTRYPOINT, ${quote(entrypoint)}. If you need it, call it in /startapp.sh.`,
    );
  }
  return putLayerOn(session, { id: Id, name: base }, tag, variant);
}

/** The base image of this name, if it is one that this version makes. */
export function findOwnBase(name: string): { distribution: Distribution; flavour: Flavour } | undefined {
  for (const flavour of ["gui", "headless"] as const) {
    const distribution = distributions.find((candidate) =>
      tagsOf(candidate, version).some((tag) => name === `${repositories[flavour]}:${tag}`),
    );
    if (distribution) return { distribution, flavour };
  }
  return undefined;
}

/** An image by its name. If that is a base image which this version makes, and it is missing, it is built. */
export async function obtainOrBuild(session: Session, name: string): ReturnType<typeof obtainByName> {
  const own = findOwnBase(name);
  if (own && !(await inspectImage(session.engine, name))) {
    session.progress.note(`The engine does not have ${name} yet, so that is built first.`);
    await buildDistribution(session, own.distribution.name, name, { flavour: own.flavour });
  }
  return obtainByName(session, name);
}
