// Whether a file can start an application here, and why not.
import { posix } from "node:path";
import { quote } from "@baseimage-gui/errors";
import { listed } from "../survey/application.ts";
import type { ProgramFile } from "../survey/contents.ts";
import { WrongChoice } from "../survey/wrong-choice.ts";
import { cutOff } from "./kind.ts";
import { type System, wrongArchitecture } from "./system.ts";
import type { Tree } from "./tree.ts";

const SOURCE_CODE = /\/(Makefile\.am|configure\.ac|CMakeLists\.txt|meson\.build|Cargo\.toml|go\.mod|pom\.xml)$/;

export function canStart({ path, program }: ProgramFile): boolean {
  if (program.format === "elf") return program.isExecutable && !program.isAppImage && !/\.so(\.[\d.]+)?$/.test(path);
  return program.format !== "jar" || program.mainClass !== undefined || program.isCutOff;
}

export function isForeign({ program }: ProgramFile, { architecture }: System): boolean {
  if (program.format === "elf") return program.architecture !== architecture;
  if (program.format !== "windows" || program.isDotNet) return false;
  return program.architecture !== architecture && `${program.architecture} on ${architecture}` !== "i386 on amd64";
}

export function nothingToStart({ root, contents, titles: [title = ""] }: Tree): WrongChoice {
  const paths = [...contents.files.keys()].map((path) => path.slice(root.length + 1));
  const inner = paths.find((path) => /\.(deb|appimage|zip|tar(\.\w+)?|tgz)$/i.test(path));
  if (inner)
    return new WrongChoice(
      `${quote(title)} holds no program, but the file ${quote(inner)}.`,
      "Take that out, and give it instead.",
    );
  const [{ program } = { program: undefined }] = contents.programs();
  if (paths.length === 1 && program) {
    const kind = program.format === "jar" ? "a jar with no Main-Class in its manifest" : "a library";
    return new WrongChoice(
      `${quote(title)} is ${kind}, so it cannot be started.`,
      "Give the application's own file, or its whole folder.",
    );
  }
  const holds =
    paths.length > 0
      ? `It has ${listed(paths.slice(0, 5).map(quote))}${paths.length > 5 ? " and more" : ""}.`
      : "It is empty.";
  return new WrongChoice(
    `${quote(title)} holds no program for Linux, Java or Windows. ${holds}`,
    "Get the application's build for Linux.",
  );
}

export function checkStartable({ contents, system, titles: [title = ""] }: Tree, file: ProgramFile): void {
  if (file.program.isCutOff) throw cutOff(title, `${posix.basename(file.path)} ends too soon`);
  const compiled = contents.programs().filter((each) => each.program.format !== "script" && canStart(each));
  // A script is as foreign as the programs that it can start.
  const started = file.program.format === "script" ? compiled : [file];
  const program = started[0]?.program;
  if (program && "architecture" in program && started.every((each) => isForeign(each, system))) {
    throw wrongArchitecture(title, program.architecture, system);
  }
  if (compiled.length === 0 && [...contents.files.keys()].some((each) => SOURCE_CODE.test(each))) {
    const what = `${quote(title)} is source code, which would have to be compiled.`;
    throw new WrongChoice(what, "Get the application's build for Linux.");
  }
}
