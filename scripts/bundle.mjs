// Bundles the package in the current folder, as its package.json's "bundles" asks:
//   { "gui/opt/base/bin/svc": "src/svc.ts" }
// The first part of a key is the tree that the file goes into: "headless", "gui", "common" (both) or "tools"
// (the image's build). The rest is its path there. A key that ends in "/" is a folder of ES modules, in which
// `import()` loads a file of its own; any other is one CommonJS program, which starts sooner. The tree "host" is
// for commands that run outside the image.
import { chmodSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { build } from "esbuild";

const DEFINE_REQUIRE = 'const require = process.getBuiltinModule("module").createRequire(import.meta.url);';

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

function bundleModules(entry, outdir) {
  return build({
    ...shared,
    entryPoints: [entry],
    outdir,
    format: "esm",
    splitting: true,
    outExtension: { ".js": ".mjs" },
    banner: { js: DEFINE_REQUIRE },
  });
}

const inImage = { format: "cjs", banner: { js: "#!/opt/base/libexec/run-js" } };
const onHost = {
  format: "esm",
  target: "node20",
  banner: { js: `#!/usr/bin/env node\n${DEFINE_REQUIRE}` },
  // It loads native addons and files of its own.
  external: ["dockerode"],
};

async function bundleProgram(entry, outfile) {
  const place = outfile.startsWith("dist/host/") ? onHost : inImage;
  const result = await build({ ...shared, ...place, entryPoints: [entry], outfile });
  chmodSync(outfile, 0o755);
  return result;
}

rmSync("dist", { recursive: true, force: true });
const { bundles } = JSON.parse(readFileSync("package.json", "utf8"));
const results = await Promise.all(
  Object.entries(bundles).map(async ([target, entry]) => {
    const { metafile } = await (target.endsWith("/") ? bundleModules : bundleProgram)(entry, `dist/${target}`);
    return [target, Object.keys(metafile.inputs).sort()];
  }),
);
// What went into each bundle, for the image's list of packages.
writeFileSync("dist/inputs.json", JSON.stringify(Object.fromEntries(results)));
