import { posix } from "node:path";
import type { Catalogue } from "../../catalogue/catalogue.ts";
import { shellWord } from "../../shell-word.ts";
import type { ProgramFile } from "../../survey/contents.ts";
import type { Tree } from "../tree.ts";
import { javaPackages } from "./java.ts";
import type { Runtime } from "./runtime.ts";

/** By the interpreter's name without its version. */
const INTERPRETERS: Record<string, string[]> = {
  bash: ["bash"],
  python: ["python3"],
  perl: ["perl"],
  ruby: ["ruby"],
  wish: ["tk"],
  tclsh: ["tk"],
  gjs: ["gjs"],
  node: ["nodejs"],
  mono: ["mono-complete"],
  wine: ["wine"],
};

/** Python's modules whose package is not `python3-NAME`. */
const MODULES: Record<string, string> = { tkinter: "python3-tk", wx: "python3-wxgtk4.0", gi: "python3-gi-cairo" };

function pythonPackages({ contents }: Tree): string[] {
  const texts = contents
    .programs("script")
    .filter(({ path, program }) => path.endsWith(".py") || /python/.test(program.interpreter[0] ?? ""));
  const all = (pattern: RegExp): string[][] => texts.flatMap(({ program }) => [...program.text.matchAll(pattern)]);
  // Python finds a module of the application's only in a folder that is no package itself.
  const ownNames = (path: string): string[] =>
    path.split("/").filter((_, index, parts) => !contents.files.has(`${parts.slice(0, index).join("/")}/__init__.py`));
  const own = new Set(
    [...contents.files.keys()]
      .filter((path) => path.endsWith(".py"))
      .flatMap((path) => ownNames(path).map((name) => name.replace(/\.py$/, ""))),
  );
  const modules = all(/^[ \t]*(?:from ([\w.]+) import|import ([\w., ]+))/gm)
    .flatMap(([, from, names = ""]) => from ?? names.split(",").map((name) => name.trim().replace(/ .*/, "")))
    .filter((name) => name && !own.has(name.replace(/\..*/, "")));
  const ofModule = (name: string): string[] => {
    const [top = "", sub] = name.toLowerCase().split(".");
    // PySide comes in parts alone.
    const parts = top.startsWith("pyside") ? [sub, "qtwidgets"] : [sub];
    return [MODULES[top] ?? `python3-${top.replaceAll("_", "-")}`, ...parts.map((part) => `python3-${top}.${part}`)];
  };
  const typelibs = all(/require_version\(\s*["'](\w+)["'],\s*["']([\d.]+)["']/g).map(
    ([, name, version]) => `gir1.2-${name}-${version}`,
  );
  return [...modules.flatMap(ofModule), ...typelibs.map((name) => name.toLowerCase())];
}

export function scriptRuntime(tree: Tree, path: string, script: ProgramFile<"script">, catalogue: Catalogue): Runtime {
  const { interpreter, text, isFromWindows } = script.program;
  const [runner = path.endsWith(".py") ? "python3" : "sh"] = interpreter;
  const language = posix.basename(runner).replace(/[\d.]+$/, "");
  const isShell = /^(ba|da)?sh$/.test(language);
  const isBundled = (name: string): boolean =>
    tree.contents.programs("elf").some((each) => posix.basename(each.path).startsWith(name));
  const startedByIt = isShell
    ? ["python", "wish", "mono", "wine"].filter(
        (name) => new RegExp(`\\b${name}[\\d.]*\\s`).test(text) && !isBundled(name),
      )
    : [];
  const languages = [language, ...startedByIt];
  const interpreters = languages.flatMap((name) =>
    Object.hasOwn(INTERPRETERS, name) ? (INTERPRETERS[name] ?? []) : [],
  );
  const modules = languages.includes("python") ? pythonPackages(tree) : [];
  const file = shellWord(script.path);
  const repair = {
    why: "Its script was saved on Windows.",
    text: String.raw`RUN sed -i '1s/^\xef\xbb\xbf//; s/\r$//' ${file} && chmod +x ${file}`,
  };
  // Distributions have no plain "python".
  const named = language === "python" ? "python3" : interpreter.length === 0 && runner;
  return {
    words: named ? [named, path] : [path],
    packages: {
      ...Object.fromEntries(modules.map((name) => [name, "has a module that it imports"])),
      ...Object.fromEntries(interpreters.map((name) => [name, "runs its script"])),
      ...javaPackages(tree, catalogue),
    },
    buildSteps: isFromWindows ? [repair] : [],
    needsOwnFolder:
      tree.contents.files.size > 1 &&
      !/dirname|readlink|realpath|BASH_SOURCE|\$\{0%|APPDIR|__file__|info script/.test(text),
  };
}
