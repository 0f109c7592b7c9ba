// The rules of docs/architecture.md, held against the source.
import { execFileSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { workspaces } from "../scripts/workspaces.mjs";

const read = (file) => readFileSync(file, "utf8");
const manifests = new Map(workspaces().map((folder) => [folder, JSON.parse(read(`${folder}/package.json`))]));
const packageOf = (file) => file.split("/").slice(0, 3).join("/");
const groupOf = (file) => file.split("/")[1];
const features = workspaces().filter((folder) => groupOf(folder) === "features");
const lists = readdirSync("packages/features").flatMap((name) =>
  name.endsWith(".ts") ? `packages/features/${name}` : [],
);
const sources = workspaces()
  .flatMap((folder) => readdirSync(`${folder}/src`, { recursive: true }).map((name) => `${folder}/src/${name}`))
  .filter((file) => /(?<!\.test)\.tsx?$/.test(file))
  .concat(lists);

function resolveImport(file, name) {
  if (name.startsWith(".")) return join(dirname(file), name);
  const [, wanted, rest] = /^(@baseimage-gui\/[^/]+)(.*)/.exec(name) ?? [];
  if (!wanted) return [];
  const [folder, { exports }] = [...manifests].find(([, manifest]) => manifest.name === wanted);
  return join(folder, typeof exports === "string" ? exports : exports[`.${rest}`]);
}

const importsOf = (file, pattern = /(?:from |import\()"([^"]+)"/g) =>
  [...read(file).matchAll(pattern)].flatMap(([, name]) => resolveImport(file, name)).filter((to) => /\.tsx?$/.test(to));
const graph = new Map(sources.map((file) => [file, importsOf(file)]));
const arrows = [...graph].flatMap(([from, targets]) => targets.map((to) => ({ from, to })));
const crossing = arrows.filter(({ from, to }) => packageOf(from) !== packageOf(to) && !lists.includes(from));

function reachedFrom(start, next = (file) => graph.get(file)) {
  const reached = new Set(next(start));
  for (const file of reached) for (const to of next(file)) reached.add(to);
  return [...reached];
}

test("no file imports itself, by any way round", () => {
  expect(arrows.length).toBeGreaterThan(sources.length);
  expect(sources.filter((file) => reachedFrom(file).includes(file))).toEqual([]);
});

test("a package imports only the packages that it declares, and common ones only each other", () => {
  const isDeclared = ({ from, to }) => manifests.get(packageOf(from)).dependencies?.[manifests.get(packageOf(to)).name];
  expect(crossing.filter((arrow) => !lists.includes(arrow.to) && !isDeclared(arrow))).toEqual([]);
  expect(crossing.filter(({ from, to }) => groupOf(from) === "common" && groupOf(to) !== "common")).toEqual([]);
});

test("what runs on the host imports nothing that runs in the container", () => {
  const reached = sources.filter((file) => groupOf(file) === "host").flatMap((file) => reachedFrom(file));
  expect(reached.filter((file) => groupOf(file) === "container")).toEqual([]);
});

test("only the entry points import features, and only from a list", () => {
  const found = crossing.filter(({ from, to }) => groupOf(to) === "features" && groupOf(from) !== "features");
  expect(found.map(({ from, to }) => `${packageOf(from)} ${to}`).sort()).toEqual([
    "packages/browser/site packages/features/page.ts",
    "packages/container/init packages/features/boot.ts",
    "packages/container/init packages/features/server.ts",
    "packages/host/layer packages/features/layer.ts",
  ]);
});

test("the web server does not import the supervisor", () => {
  const reached = ["packages/container/web/src/index.ts", "packages/features/server.ts"].flatMap((file) =>
    reachedFrom(file),
  );
  expect(reached.filter((file) => packageOf(file) === "packages/container/supervisor")).toEqual([]);
});

test.each([
  ["boot", "boot.ts"],
  ["server", "server/index.ts"],
  ["page", "page/index.ts"],
  ["layer", "layer.ts"],
])("the list %s has every feature with a %s", (list, part) => {
  const parts = features.map((folder) => `${folder}/src/${part}`).filter(existsSync);
  expect(graph.get(`packages/features/${list}.ts`).toSorted()).toEqual(parts.toSorted());
});

test("the web server loads nothing of a feature but its declaration until that is on", () => {
  const atOnce = reachedFrom("packages/features/server.ts", (file) => importsOf(file, /from "([^"]+)"/g));
  const isDeclaration = (file) => /\/src\/(settings|server\/index)\.ts$/.test(file);
  expect(atOnce.filter((file) => groupOf(file) === "features" && !isDeclaration(file))).toEqual([]);
});

const inFeatures = sources.filter((file) => groupOf(file) === "features");
const inWebServer = sources.filter((file) =>
  /^packages\/(container\/(web|session)|features\/[^/]+\/src\/server)\//.test(file),
);

test("a file of routes registers one", () => {
  const named = sources.filter((file) => /\/routes\.ts$/.test(file) || /function routes\(/.test(read(file)));
  expect(named.length).toBeGreaterThan(5);
  expect(named.filter((file) => !/\bapp\.(get|post|route)\b/.test(read(file)))).toEqual([]);
});

test("the web server and its features export no instance and no locator: they are handed what they use", () => {
  const exportsState = /^export (let |const \w+(: .+?)? = new )/m;
  const fillsIn = /^let (\w+)\b.*^export function set\w+\(.*?\b\1 = /ms;
  expect(inWebServer.filter((file) => exportsState.test(read(file)) || fillsIn.test(read(file)))).toEqual([]);
});

test("in the web server, a feature names each feature that it uses, and imports none of its code", () => {
  const ofOthers = (file, pattern) =>
    importsOf(file, pattern).filter((to) => groupOf(to) === "features" && packageOf(to) !== packageOf(file));
  for (const file of inFeatures.filter((each) => inWebServer.includes(each))) {
    const declaration = `${packageOf(file)}/src/server/index.ts`;
    const used = ofOthers(declaration).map(packageOf);
    expect(used.length === 0 || /\buses: \{/.test(read(declaration)), declaration).toBe(true);
    expect(used, file).toEqual(expect.arrayContaining(ofOthers(file).map(packageOf)));
    if (file !== declaration) expect(ofOthers(file, /^import (?!type )[^"]*"([^"]+)"/gm), file).toEqual([]);
  }
});

test("no feature checks a page's access by hand: only the one that hands out links looks at it", () => {
  const looking = inFeatures.filter(
    (file) => inWebServer.includes(file) && /\.access\b|\.link\b|\.role\b/.test(read(file)),
  );
  expect(looking).toEqual([
    "packages/features/sharing/src/server/guests.ts",
    "packages/features/sharing/src/server/routes.ts",
  ]);
});

test("at most eight source files outside its folder and the microphone's mention sound", () => {
  // The builder asks whether an application plays sound, and knows the feature only by its variable.
  const outside = sources.filter((file) => !/^packages\/(features\/(sound|microphone)|host\/builder)\//.test(file));
  expect(outside.filter((file) => /sound|audio|pulse|opus/i.test(read(file))).length).toBeLessThanOrEqual(8);
});

test("the compiler checks every file, with no DOM for servers and no Node for the page", () => {
  const [node, browser] = ["node", "browser"].map((name) =>
    execFileSync("node_modules/.bin/tsc", ["-p", `tsconfig.${name}.json`, "--listFilesOnly"], { encoding: "utf8" }),
  );
  const globalsOf = (files) => ["lib.dom.d.ts", "@types/node/"].filter((name) => files.includes(name));
  expect([globalsOf(node), globalsOf(browser)]).toEqual([["@types/node/"], ["lib.dom.d.ts"]]);
  expect(sources.filter((file) => !node.includes(file) && !browser.includes(file))).toEqual([]);
});
