import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "vitest";
import { images } from "../support/images.ts";
import { checksOf, debian13, MINUTES, ROOT, repository } from "./command.ts";
import { expectReadmeToWork } from "./distribution.ts";
import { folderWith } from "./folder.ts";

test("the README's Dockerfile shows its window", { timeout: 10 * MINUTES }, async () => {
  await debian13();
  await expectReadmeToWork(repository("gui"), "debian-13");
});

test.concurrent.for(["helpers", "packaging", "services"])(
  "the Dockerfile that opens docs/%s.md shows its window",
  { timeout: 10 * MINUTES },
  async (page, { expect }) => {
    const text = readFileSync(join(ROOT, `docs/${page}.md`), "utf8");
    const folder = folderWith({
      Dockerfile: /^FROM baseimage-gui:debian-13\n[^`]*/m.exec(text)[0].replace("baseimage-gui:debian-13", images.gui),
      "startapp.sh": /^#!\/bin\/sh\n[^`]*/m.exec(text)?.[0] ?? "",
    });
    const checks = await checksOf(folder, "--screenshot", `test-results/manual-${page}.png`);
    expect(Object.keys(checks)).toEqual(["boot", "window", "web", "vnc", "screenshot", "stop"]);
  },
);
