// Looks into a Debian package that is a file.
import { text } from "node:stream/consumers";
import { errorMessage, quote } from "@baseimage-gui/errors";
import { parseStanza } from "../catalogue/apt.ts";
import type { Decision } from "../survey/application.ts";
import { Contents } from "../survey/contents.ts";
import { decideOnPackage } from "../survey/package-decision.ts";
import type { Selection } from "../survey/selection.ts";
import { survey } from "../survey/survey.ts";
import { WrongChoice } from "../survey/wrong-choice.ts";
import type { Inspection } from "./inspection.ts";
import { cutOff } from "./kind.ts";
import { addLibraries, linkageOf } from "./libraries.ts";
import { PACKAGE_NAME } from "./source.ts";
import { wrongArchitecture } from "./system.ts";

export async function decideOnDeb({ shell, catalogue, system, intake, wishes, step }: Inspection): Promise<Decision> {
  const { file, title } = intake;
  if (catalogue.manager !== "apt") {
    throw new WrongChoice(
      `${quote(title)} is a Debian package, which Alpine cannot install.`,
      "Choose Debian or Ubuntu with --distribution.",
    );
  }
  const path = `/tmp/${file.name}`;
  const damaged = (error: unknown): never => {
    if ((error as Error).name === "AbortError") throw error;
    throw cutOff(
      title,
      errorMessage(error)
        .replace(/\n.*/s, "")
        .replace(/^dpkg-deb.*?error: /, ""),
    );
  };
  step.stage(`reading ${title}`);
  const { name, architecture } = parseStanza(await text(shell('dpkg-deb --field "$1"', path)).catch(damaged));
  if (!PACKAGE_NAME.test(name)) throw cutOff(title, "it has no valid name");
  if (![system.architecture, "all"].includes(architecture)) throw wrongArchitecture(title, architecture, system);
  const contents = new Contents();
  await catalogue.read(name, contents, path).catch(damaged);

  const notes: string[] = [];
  async function complete(selection: Selection, command: string): Promise<void> {
    const started = contents.resolve(contents.findProgram(command)?.path ?? "/");
    const programs = contents.programs("elf").filter((each) => each === started && each.owner === name);
    const foreign = programs.find(({ program }) => program.architecture !== system.architecture);
    if (foreign) throw wrongArchitecture(title, foreign.program.architecture, system);
    step.stage("finding the packages that it needs");
    // The packages that it depends on may have any library, in any folder.
    const trusts = wishes.packages.length > 0 || programs.some(({ program }) => program.searchPath.length > 0);
    notes.push(...(await addLibraries(title, linkageOf(contents, programs, system), selection, system, trusts)));
  }
  const found = await survey(catalogue, { ...wishes, package: name, file: { path, contents, complete } }, step);
  const decision = decideOnPackage(found, wishes, { file });
  return { ...decision, notes: [...decision.notes, ...notes] };
}
