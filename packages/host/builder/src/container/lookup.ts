import { ExplainedError, quote } from "@baseimage-gui/errors";
import type { ContainerInfo } from "dockerode";
import { sourceOf } from "../data/names.ts";
import { type Engine, unlessMissing } from "../engine/connect.ts";
import { ExitCode } from "../exit-code.ts";
import { FLAVOUR_LABEL } from "./subject.ts";

/** On the containers of `run` and `mcp`: the folder or the image that was run. */
export const SOURCE_LABEL = "baseimage-gui.run";
/** No command waits to remove such a container. */
export const DETACHED_LABEL = "baseimage-gui.detached";
export const CONTAINER_NAME = /^[a-zA-Z0-9][\w.-]{1,62}$/;

export const nameOf = ({ Names, Id }: ContainerInfo): string =>
  Names.map((name) => name.slice(1)).find((name) => !name.includes("/")) ?? Id.slice(0, 12);

/** `argument` is the name or the id of a container of our images, or the folder or the image that was run. */
export async function findContainer({ docker }: Engine, argument: string): Promise<ContainerInfo> {
  const all = await docker.listContainers({ all: true, filters: { label: [FLAVOUR_LABEL] } });
  const named = all.find(
    (each) => nameOf(each) === argument || (argument.length >= 12 && each.Id.startsWith(argument)),
  );
  if (named) return named;
  const isOnlyName = CONTAINER_NAME.test(argument) && /[A-Z]/.test(argument);
  const source = isOnlyName ? argument : sourceOf(argument);
  const own = all.filter(({ Labels }) => Labels[SOURCE_LABEL] === source);
  const running = own.filter(({ State }) => State === "running");
  // The engine lists the newest first.
  const found = running[0] ?? own[0];
  if (found && running.length <= 1) return found;
  const problem = found
    ? { what: `${quote(argument)} runs more than once.`, fix: `Name one: ${running.map(nameOf).join(", ")}.` }
    : {
        what: `There is no desktop ${quote(argument)}.`,
        fix: '"baseimage-gui ls --all" lists them. Write a folder as ./NAME.',
      };
  throw new ExplainedError({ ...problem, consequence: "Nothing was done." }, ExitCode.usage);
}

/** A detached container that has ended is there only for its log, and makes way. */
export async function freeName({ docker }: Engine, name: string): Promise<void> {
  const container = docker.getContainer(name);
  const holder = await container.inspect().catch(unlessMissing);
  // The engine also takes a name for the start of an id.
  if (holder?.Name.replace(/^\//, "") !== name) return;
  const { Labels } = holder.Config;
  if (Labels?.[DETACHED_LABEL] && holder.State.Status === "exited") return container.remove({ v: true });
  const way = Labels?.[SOURCE_LABEL] ? `end that one with "baseimage-gui stop ${name}"` : "remove that container";
  throw new ExplainedError({
    what: `The name ${quote(name)} is taken by a container that is ${holder.State.Status}.`,
    consequence: "Nothing was started.",
    fix: `Choose another with --name, or ${way}.`,
  });
}
