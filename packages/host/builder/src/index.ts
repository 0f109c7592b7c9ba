export { buildFolder } from "./build/folder.ts";
export { buildDistribution, buildLayer, buildOnBase, buildSystem, type Variant } from "./build/images.ts";
export type { Built } from "./build/run-build.ts";
export { type BuildOptions, Session } from "./build/session.ts";
export { type Distribution, distributions, type Flavour, findDistribution } from "./distributions.ts";
export { connect, type Engine } from "./engine/connect.ts";
export type { Progress, Step } from "./progress.ts";
