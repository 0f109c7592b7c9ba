import { expect, test } from "vitest";
import { dataNameOf, sourceOf } from "./names.ts";

const nameOf = (argument) => dataNameOf(sourceOf(argument));

test.for([
  ["my-app", "my-app:latest", "my-app:1.2", "my-app:v3-alpine", "localhost/my-app", "docker.io/library/my-app:2"],
  ["./scripts", "./scripts/", "./test/../scripts", `${process.cwd()}/scripts`],
])("%s keeps its data under every spelling and release", (spellings) => {
  expect(new Set(spellings.map(nameOf)).size).toBe(1);
});

test("other applications have other data, under names that an engine takes", () => {
  const names = ["apps:gimp", "apps:firefox", "a/apps", "b/apps", "/a/apps", "/b/apps", "/b/Мой редактор"].map(nameOf);
  expect(new Set(names).size).toBe(names.length);
  for (const name of names) expect(name).toMatch(/^[a-z0-9][a-z0-9-]+$/);
});
