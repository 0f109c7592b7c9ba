// Runs in images/layer/Dockerfile: turns the unpacked /packages and /npm into /layer/PART/opt/base.
import { rmSync } from "node:fs";
import { errorMessage } from "@baseimage-gui/errors";
import { architectures } from "./architecture.ts";
import { Assembly } from "./assembly.ts";
import { parts } from "./contents/index.ts";
import { checkSelfContained } from "./self-contained.ts";
import { NPM_PACKAGES, Sources } from "./sources.ts";

try {
  const name = process.argv[2] ?? "";
  const architecture = architectures[name];
  if (!architecture) throw new Error(`The architecture is "${name}", not ${Object.keys(architectures).join(" or ")}.`);
  const assembly = new Assembly(new Sources(name, architecture), architecture);
  const roots: string[] = [];
  for (const [part, contents] of Object.entries(parts)) {
    const root = `/layer/${part}/opt/base`;
    assembly.addPart(part, root, contents);
    roots.push(root);
    checkSelfContained(roots);
  }
  for (const unpacked of NPM_PACKAGES) rmSync(`/npm/${unpacked}`, { recursive: true });
} catch (error) {
  console.error(`ERROR: ${errorMessage(error)}`);
  process.exitCode = 1;
}
