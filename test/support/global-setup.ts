import { execFileSync } from "node:child_process";

export default async function setup() {
  execFileSync(process.execPath, ["scripts/build.mjs"], { stdio: ["ignore", "pipe", "inherit"] });
  await (await import("./images.ts")).buildImages();
}
