import { build } from "esbuild";

await build({
  entryPoints: ["src/main.ts", "src/main.css", "src/index.html"],
  outdir: "dist/gui/opt/noVNC",
  loader: { ".html": "copy" },
  bundle: true,
  minify: true,
  format: "esm",
});
