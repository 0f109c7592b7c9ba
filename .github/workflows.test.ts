import { readdirSync, readFileSync } from "node:fs";
import { createLinter } from "actionlint";
import { expect, test } from "vitest";

const folder = new URL("workflows/", import.meta.url);

async function lint(text) {
  const findings = (await createLinter())(text, "workflow.yml").map(({ line, message }) => `${line}: ${message}`);
  // This build of actionlint is older than GitHub's `vars`.
  return findings.filter((finding) => !finding.includes('undefined variable "vars"'));
}

test.each(readdirSync(folder))("actionlint accepts %s, and would not with a key misspelt", async (name) => {
  const text = readFileSync(new URL(name, folder), "utf8");
  expect(await lint(text)).toEqual([]);
  expect(await lint(text.replace("permissions:", "permission:"))).not.toEqual([]);
});
