// Builds the page and the login page. Each gets an index.html, and hashed, precompressed files in assets/.
import { createHash } from "node:crypto";
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, join, relative } from "node:path";
import { fileURLToPath } from "node:url";
import { brotliCompressSync, gzipSync } from "node:zlib";
import { build } from "esbuild";

const ROOT = "dist/gui/opt/noVNC";
const LOADER = "../page/src/loader/main.ts";
const CATALOGUE = "../page/src/languages/catalogue";
/** @param {string} path */
const readJson = (path) => JSON.parse(readFileSync(path, "utf8"));
/** The oldest version of each browser in which the page runs. */
const OLDEST = readJson("oldest.json");
/** @type {Set<string>} */
const inputs = new Set();

/**
 * @param {string} entry
 * @param {string} folder
 * @returns {Promise<string[]>} The entry's own file and those that it imports at once, relative to the page.
 */
async function bundle(entry, folder) {
  const { metafile } = await build({
    entryPoints: [entry],
    outdir: join(folder, "assets"),
    entryNames: "[name]-[hash]",
    bundle: true,
    minify: true,
    splitting: true,
    format: "esm",
    target: ["es2022", `ios${OLDEST.safari}`, ...Object.entries(OLDEST).map((browser) => browser.join(""))],
    metafile: true,
    logLevel: "warning",
    plugins: [separateFiles(folder), withoutDecoderProbe],
    // The package exports only its RFB class.
    alias: {
      "novnc-keysyms": fileURLToPath(new URL("input/keysymdef.js", import.meta.resolve("@novnc/novnc"))),
      "novnc-logging": fileURLToPath(new URL("util/logging.js", import.meta.resolve("@novnc/novnc"))),
    },
  });
  for (const input of Object.keys(metafile.inputs)) if (!input.startsWith("url:")) inputs.add(input);
  const output = Object.entries(metafile.outputs).find(
    ([, { entryPoint }]) => entryPoint && join(process.cwd(), entryPoint) === entry,
  );
  if (!output) throw new Error(`esbuild made nothing of ${entry}.`);
  const [path, { imports }] = output;
  const eager = imports.filter(({ kind }) => kind === "import-statement").map((chunk) => chunk.path);
  return [path, ...eager].map((file) => `assets/${basename(file)}`);
}

/**
 * The script that every browser can run, with its few strings in all languages.
 * @param {string} folder
 * @returns {Promise<string>} Its file, relative to the page.
 */
async function bundleLoader(folder) {
  const source = readFileSync(LOADER, "utf8");
  const translations = readdirSync(CATALOGUE).map((name) => [
    basename(name, ".json"),
    Object.fromEntries(
      Object.entries(readJson(join(CATALOGUE, name))).filter(([text]) => source.includes(`"${text}"`)),
    ),
  ]);
  const { metafile } = await build({
    entryPoints: [LOADER],
    outdir: join(folder, "assets"),
    entryNames: "loader-[hash]",
    bundle: true,
    minify: true,
    format: "iife",
    target: "es5",
    // esbuild cannot rewrite these two, and even Internet Explorer 11 has them.
    supported: { "const-and-let": true },
    define: { OLDEST: JSON.stringify(OLDEST), TRANSLATIONS: JSON.stringify(Object.fromEntries(translations)) },
    metafile: true,
    logLevel: "warning",
  });
  return `assets/${basename(Object.keys(metafile.outputs)[0] ?? "")}`;
}

/**
 * noVNC tries out an H.264 decoder before it lets the page run, and on some devices that never ends. Our X server
 * sends no H.264, and noVNC has no setting against the probe.
 * @type {import("esbuild").Plugin}
 */
const withoutDecoderProbe = {
  name: "without-decoder-probe",
  setup(builder) {
    const probe = "await _checkWebCodecsH264DecodeSupport()";
    builder.onLoad({ filter: /novnc.core.util.browser\.js$/ }, ({ path }) => {
      const source = readFileSync(path, "utf8");
      if (!source.includes(probe)) throw new Error("noVNC has changed how it probes for H.264. Look at it again.");
      return { contents: source.replace(probe, "false") };
    });
  },
};

/**
 * `import url from "./file?url"` bundles that stylesheet or script by itself, and gives its address.
 * @param {string} folder
 * @returns {import("esbuild").Plugin}
 */
function separateFiles(folder) {
  return {
    name: "url",
    setup(builder) {
      builder.onResolve({ filter: /\?url$/ }, async ({ path, resolveDir, kind }) => {
        const found = await builder.resolve(path.replace(/\?url$/, ""), { resolveDir, kind });
        // The path goes into the files' hashes, which must not depend on where the checkout is.
        return { path: relative(".", found.path), errors: found.errors, namespace: "url" };
      });
      builder.onLoad({ filter: /./, namespace: "url" }, async ({ path }) => ({
        contents: (await bundle(join(process.cwd(), path), folder))[0],
        loader: "text",
      }));
    },
  };
}

/**
 * @param {string} entry
 * @param {string} source The folder with the page's index.html and main.css.
 * @param {string} folder
 */
async function buildPage(entry, source, folder) {
  mkdirSync(folder, { recursive: true });
  const [script, ...chunks] = await bundle(join(process.cwd(), entry), folder);
  const [styles] = await bundle(join(process.cwd(), source, "main.css"), folder);
  const tags = [
    `<link rel="stylesheet" href="${styles}" />`,
    `<script defer src="${await bundleLoader(folder)}" data-module="${script}"></script>`,
    ...[script, ...chunks].map((chunk) => `<link rel="modulepreload" href="${chunk}" />`),
  ];
  const html = readFileSync(join(source, "index.html"), "utf8").replace("<!-- Assets -->", tags.join("\n    "));
  // It has no compressed copy, which would go stale: downstream images edit it.
  writeFileSync(join(folder, "index.html"), html);
  for (const name of readdirSync(join(folder, "assets"))) {
    const path = join(folder, "assets", name);
    writeFileSync(`${path}.br`, brotliCompressSync(readFileSync(path)));
    writeFileSync(`${path}.gz`, gzipSync(readFileSync(path), { level: 9 }));
  }
  return html;
}

rmSync("dist", { recursive: true, force: true });
const page = await buildPage("src/main.ts", "../page/src", ROOT);
await buildPage("../page/src/login/main.tsx", "../page/src/login", join(ROOT, "login"));
writeFileSync(join(ROOT, "version.txt"), createHash("sha256").update(page).digest("hex").slice(0, 12));
// What went into the page, for the image's list of packages.
writeFileSync("dist/inputs.json", JSON.stringify({ "gui/opt/noVNC/": [...inputs].sort() }));
