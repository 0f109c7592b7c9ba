import { execFileSync } from "node:child_process";

export default async function setup() {
  // `npm test` has built the packages, and its other checks may be reading them.
  if (!process.env.TEST_BUILT)
    execFileSync(process.execPath, ["scripts/build.mjs"], { stdio: ["ignore", "pipe", "inherit"] });
  await (await import("./images.ts")).buildImages();
}
