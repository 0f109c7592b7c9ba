// Bundles the package in the current folder, as its package.json's "bundles" asks:
//   { "gui/opt/base/bin/svc": "src/svc.ts" }
// The first part of a key is the tree that the file goes into: "headless", "gui", "common" (both) or "tools"
// (the image's build). The rest is its path there. A key that ends in "/" is a folder of ES modules, in which
// `import()` loads a file of its own; any other is one CommonJS program, which starts sooner.
import { chmodSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { build } from "esbuild";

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
    banner: { js: 'const require = process.getBuiltinModule("module").createRequire(import.meta.url);' },
  });
}

async function bundleProgram(entry, outfile) {
  const banner = { js: "#!/opt/base/libexec/run-js" };
  const result = await build({ ...shared, entryPoints: [entry], outfile, format: "cjs", banner });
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
