import { readdirSync, readFileSync } from "node:fs";
import { createLinter } from "actionlint";
import { expect, test } from "vitest";
import { parse } from "yaml";

const folder = new URL("workflows/", import.meta.url);

async function lint(text) {
  const findings = (await createLinter())(text, "workflow.yml").map(({ line, message }) => `${line}: ${message}`);
  // This build of actionlint is older than GitHub's `vars`, and than this runner.
  return findings.filter((finding) => !/undefined variable "vars"|label "ubuntu-24.04" is unknown/.test(finding));
}

test.each(readdirSync(folder))("actionlint accepts %s, and would not with a key misspelt", async (name) => {
  const text = readFileSync(new URL(name, folder), "utf8");
  expect(await lint(text)).toEqual([]);
  expect(await lint(text.replace("permissions:", "permission:"))).not.toEqual([]);
});

test.each(readdirSync(folder))("%s names its runners' version, and no job's failure cancels its siblings", (name) => {
  for (const job of Object.values(parse(readFileSync(new URL(name, folder), "utf8")).jobs)) {
    if (!job.uses) expect(job["runs-on"]).toMatch(/^ubuntu-\d\d\.04$/);
    if (job.strategy) expect(job.strategy["fail-fast"]).toBe(false);
  }
});
