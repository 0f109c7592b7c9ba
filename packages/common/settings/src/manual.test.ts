import { expect, test } from "vitest";
import * as features from "../../../features/boot.ts";
import { settingsOf } from "./index.ts";
import { settingsPage } from "./manual.ts";

const guiSettings = settingsOf(Object.values(features));

test('docs/settings.md has every setting, as the tables declare it; "npm run docs" brings it up to date', async () => {
  for (const name of Object.keys(guiSettings)) expect(settingsPage(Object.values(features))).toContain(`| \`${name}\``);
  await expect(settingsPage(Object.values(features))).toMatchFileSnapshot("../../../../docs/settings.md");
});
