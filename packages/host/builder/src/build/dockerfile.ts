import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { ExplainedError, quote } from "@baseimage-gui/errors";
import { ExitCode } from "../exit-code.ts";
import { readText } from "../text-file.ts";

export function readDockerfile(folder: string): string {
  const file = join(folder, "Dockerfile");
  const refuse = (what: string, fix: string): never => {
    throw new ExplainedError({ what, consequence: "Nothing was built.", fix }, ExitCode.usage);
  };
  if (!existsSync(file))
    refuse(`${quote(folder)} holds no Dockerfile.`, '"baseimage-gui new APP" writes a folder with one.');
  const text = readText(file);
  if (readFileSync(file).includes(0)) refuse(`${file} is in UTF-16, which engines cannot read.`, "Save it as UTF-8.");
  if (/\r[^\n]/.test(text) && !text.includes("\n")) refuse(`${file} ends its lines with CR alone.`, "Save it with LF.");
  return text;
}

/** The images that a Dockerfile starts from or copies from, by the words that stand for them there. */
function parentsByWord(dockerfile: string, args: Record<string, string>): Map<string, string> {
  const instructions = dockerfile
    .replace(/^[ \t]*#.*\n?/gm, "")
    .replace(/\\[ \t]*\r?\n/g, "")
    .split("\n")
    .map((line) => line.trim().split(/\s+/));
  const values = new Map<string, string>();
  const expand = (text: string): string =>
    text
      .replace(/["']/g, "")
      .replace(/\$\{(\w+)(?::-([^}]*))?\}|\$(\w+)/g, (_, a, fallback, b) => values.get(a ?? b) || (fallback ?? ""));
  const stages = new Set(["scratch"]);
  const parents = new Map<string, string>();
  let inStage = false;

  for (const [keyword = "", ...words] of instructions) {
    const instruction = keyword.toUpperCase();
    let parent: string | undefined;
    if (instruction === "ARG" && !inStage) {
      for (const [name = "", ...value] of words.map((word) => word.split("="))) {
        values.set(name, args[name] ?? expand(value.join("=")));
      }
    }
    if (instruction === "COPY") parent = words.find((word) => /^--from=(?!\d+$)/.test(word))?.slice("--from=".length);
    const [image, , stage] = instruction === "FROM" ? words.filter((word) => !word.startsWith("--")) : [];
    if (image) [parent, inStage] = [expand(image), true];
    if (parent && !stages.has(parent.toLowerCase())) parents.set(image ?? parent, parent);
    if (stage) stages.add(stage.toLowerCase());
  }
  return parents;
}

/** The images that a Dockerfile starts from or copies from, once its arguments are filled in. */
export function parentsOf(dockerfile: string, args: Record<string, string>): string[] {
  return [...new Set(parentsByWord(dockerfile, args).values())];
}

const FROM = /^([ \t]*FROM(?:\s|\\(?=\s)|^[ \t]*#.*|--\S+)+)([^\s\\]+)/gim;

/** The Dockerfile with its stages starting from other images, whose ids `ids` has by the names that they replace. */
export function replaceParents(dockerfile: string, args: Record<string, string>, ids: Map<string, string>): string {
  const names = parentsByWord(dockerfile, args);
  return dockerfile.replace(FROM, (_, start, word) => `${start}${ids.get(names.get(word) ?? "") ?? word}`);
}
