// biome-ignore-all lint/suspicious/noTemplateCurlyInString: these are Compose's variables
import { expect, test } from "vitest";
import { folderWith } from "../../../../../test/builder/folder.ts";
import { composeFileOf } from "../scaffold/compose.ts";
import { readComposeBuild } from "./compose-file.ts";

const read = (text, others = {}) => readComposeBuild(folderWith({ "compose.yaml": text, ...others }));

test("the file that new writes names its image, also without its build", () => {
  const text = composeFileOf("2048", "2048");
  for (const each of [text, text.replace("build: .", "")]) expect(read(each).image).toBe("localhost/2048:latest");
});

test("only the service that builds this folder counts, with its variables filled in", () => {
  const text = `services:
  proxy: { image: nginx }
  other: { image: other, build: ./other }
  own:
    image: "\${OWNER}/app:\${NO_SUCH_TAG:-1}"
    build: { args: ["BASE=a=$$b", NO_SUCH_VARIABLE] }`;
  expect(read(text, { ".env": "OWNER=me\n" })).toMatchObject({ image: "me/app:1", args: { BASE: "a=$b" } });
  expect([read("services: { proxy: { image: nginx } }"), read("")]).toEqual([undefined, undefined]);
  expect(() => read("services: [")).toThrow("compose.yaml cannot be read");
});
