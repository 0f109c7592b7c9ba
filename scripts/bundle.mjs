// Bundles the package in the current folder, as its package.json's "bundles" asks:
//   { "gui/opt/base/bin/svc": "src/svc.ts" }
// The first part of a key is the tree that the file goes into: "headless", "gui", "common" (both) or "tools"
// (the image's build). The rest is its path there. A key that ends in "/" is a folder, in which `import()`
// loads a file of its own; any other is one program. The tree "host" is for commands that run outside the image.
// "bundleApart" names what libraries `require` only when they need it, which a folder keeps in files of their own.
import { chmodSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { build, transform } from "esbuild";

/** @import { BuildOptions, Plugin, TransformOptions } from "esbuild" */

/** @type {{ bundles: Record<string, string>, bundleApart?: string[] }} */
const { bundles, bundleApart = [] } = JSON.parse(readFileSync("package.json", "utf8"));

const DEFINE_REQUIRE = 'const require = process.getBuiltinModule("module").createRequire(import.meta.url);';

/** @satisfies {BuildOptions} */
const shared = {
  bundle: true,
  platform: "node",
  target: "node24",
  minifyWhitespace: true,
  minifySyntax: true,
  legalComments: "none",
  metafile: true,
  logLevel: "warning",
};

/**
 * Node keeps the text of every file that it has loaded, whether or not it runs.
 * @param {Record<string, string>} entryPoints
 */
function keepApart(entryPoints) {
  /** @type {Plugin["setup"]} */
  const setup = (bundler) =>
    bundler.onResolve({ filter: /./ }, async ({ path, kind, resolveDir, pluginData }) => {
      if (pluginData || kind !== "require-call" || !bundleApart.includes(path)) return undefined;
      const name = path.replace(/^.*\//, "");
      entryPoints[name] = (await bundler.resolve(path, { kind, resolveDir, pluginData: true })).path;
      return { path: `./${name}.cjs`, external: true };
    });
  return { name: "keep-apart", setup };
}

/**
 * esbuild splits only ES modules, so they are turned into CommonJS afterwards. An `import` of one of Node's own
 * modules would load all that it offers lazily, such as the HTTP client.
 * @param {string} entry
 * @param {string} outdir
 */
async function bundleFolder(entry, outdir) {
  /** @type {Record<string, string>} */
  const apart = {};
  const folder = { ...shared, outdir, outExtension: { ".js": ".cjs" } };
  const { outputFiles, metafile } = await build({
    ...folder,
    entryPoints: [entry],
    format: "esm",
    splitting: true,
    write: false,
    plugins: [keepApart(apart)],
  });
  mkdirSync(outdir, { recursive: true });
  for (const { path, text } of outputFiles) {
    /** @type {TransformOptions} */
    const options = { format: "cjs", platform: "node", minify: true, supported: { "dynamic-import": false } };
    writeFileSync(path, `"use strict";${(await transform(text, options)).code}`);
  }
  const rest = await build({ ...folder, entryPoints: apart, format: "cjs" });
  return { metafile: { inputs: { ...metafile.inputs, ...rest.metafile.inputs } } };
}

/** @satisfies {BuildOptions} */
const inImage = { format: "cjs", banner: { js: "#!/opt/base/libexec/run-js" } };
/** @satisfies {BuildOptions} */
const onHost = {
  format: "esm",
  target: "node20",
  banner: { js: `#!/usr/bin/env node\n${DEFINE_REQUIRE}` },
  // It loads native addons and files of its own.
  external: ["dockerode"],
};

/**
 * @param {string} entry
 * @param {string} outfile
 */
async function bundleProgram(entry, outfile) {
  const place = outfile.startsWith("dist/host/") ? onHost : inImage;
  const result = await build({ ...shared, ...place, entryPoints: [entry], outfile });
  chmodSync(outfile, 0o755);
  return result;
}

rmSync("dist", { recursive: true, force: true });
const results = await Promise.all(
  Object.entries(bundles).map(async ([target, entry]) => {
    const { metafile } = await (target.endsWith("/") ? bundleFolder : bundleProgram)(entry, `dist/${target}`);
    return [target, Object.keys(metafile.inputs).sort()];
  }),
);
// What went into each bundle, for the image's list of packages.
writeFileSync("dist/inputs.json", JSON.stringify(Object.fromEntries(results)));
