import { expect, test } from "vitest";
import { guiSettings } from "./index.ts";
import { settingsPage } from "./manual.ts";

test('docs/settings.md has every setting, as the tables declare it; "npm run docs" brings it up to date', async () => {
  for (const name of Object.keys(guiSettings)) expect(settingsPage()).toContain(`| \`${name}\``);
  await expect(settingsPage()).toMatchFileSnapshot("../../../../docs/settings.md");
});
