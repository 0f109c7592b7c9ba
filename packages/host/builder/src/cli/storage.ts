// Where `run` and `mcp` keep the application's files, and whose ids it gets.
import { chownSync, existsSync, mkdirSync } from "node:fs";
import { isAbsolute, posix } from "node:path";
import { type Command, InvalidArgumentError, Option } from "commander";
import type { Session } from "../build/session.ts";
import { type Bind, parseBind } from "../container/binds.ts";
import { findFolderOwner } from "../container/folder-owner.ts";
import type { Subject } from "../container/subject.ts";
import { dataNameOf, sourceOf } from "../data/names.ts";
import { type Data, listData, provideData } from "../data/volumes.ts";
import type { ContainerOptions } from "./options.ts";

export interface ServingOptions extends ContainerOptions {
  port?: number;
  volume?: Bind[];
  fresh?: boolean;
  data?: string;
}

const DEFAULT_ID = 1000;
const MOST_HINTS = 3;

function binds(text: string, earlier: Bind[] = []): Bind[] {
  const bind = parseBind(text);
  if (bind) return [...earlier, bind];
  throw new InvalidArgumentError(
    "Write a folder or a volume, a colon and an absolute path, as in ./documents:/storage.",
  );
}

function dataName(text: string): string {
  if (/^[a-z0-9][a-z0-9_-]{0,63}$/.test(text)) return text;
  throw new InvalidArgumentError("Give up to 64 small letters, digits, - and _.");
}

export function withStorageOptions(command: Command): Command {
  return command
    .option("-v, --volume <SOURCE:TARGET>", "mount a volume or folder; may be repeated", binds)
    .option("--data <name>", "keep its files under this name, apart from the usual ones", dataName)
    .addOption(
      new Option("--fresh", "start from nothing and keep nothing; what is kept stays as it is").conflicts("data"),
    );
}

export async function provideOwnVolumes(
  session: Session,
  subject: Subject,
  options: ServingOptions,
): Promise<Data | null> {
  const mounted = (options.volume ?? []).map(({ target }) => target);
  const paths = subject.volumes.map((path) => posix.resolve("/", path)).filter((path) => !mounted.includes(path));
  if (options.fresh || paths.length === 0) return null;
  const source = sourceOf(subject.name);
  const name = options.data ?? dataNameOf(source);
  const all = await listData(session.engine);
  if (!all.some((data) => data.name === name)) {
    const moved = all.filter((data) => isAbsolute(data.source) && !existsSync(data.source)).slice(0, MOST_HINTS);
    const hints = moved.map((data) => ` If it has moved here from ${data.source}, add --data ${data.name}.`);
    session.progress.note(`Nothing is kept as ${name} yet, so it starts from nothing.${hints.join("")}`);
  }
  return provideData(session.engine, name, source, paths);
}

/** The engine would make them root's. */
export function makeMissingFolders(session: Session, binds: Bind[]): void {
  for (const { source } of binds.filter((bind) => bind.isRelative && !existsSync(bind.source))) {
    mkdirSync(source, { recursive: true });
    if (process.getuid?.() === 0) chownSync(source, DEFAULT_ID, DEFAULT_ID);
    session.progress.note(`There was no folder ${source}, so it has been made.`);
  }
}

/** The variables with which the application can use the mounted folders and no owner changes, unless they are given. */
export async function fitToFolders(
  session: Session,
  subject: Subject,
  { env = [], volume = [] }: ServingOptions,
): Promise<string[]> {
  const lacks = (name: string): boolean => !env.some((pair) => pair.startsWith(`${name}=`));
  const owner = (lacks("USER_ID") || lacks("GROUP_ID")) && (await findFolderOwner(session.engine, subject.id, volume));
  if (!owner) return [];
  const keepsOwners = owner.isMixed && lacks("USER_ID") && lacks("GROUP_ID");
  const variables = Object.entries({
    USER_ID: owner.uid,
    GROUP_ID: owner.gid,
    TAKE_CONFIG_OWNERSHIP: keepsOwners ? 0 : undefined,
  })
    .filter(([name, value]) => value !== undefined && lacks(name))
    .map((pair) => pair.join("="));
  const remarks = [
    `It runs with ${variables.join(" ")}, to suit the owner of ${owner.bind.source}.`,
    variables.includes("USER_ID=0") && "That is root; -e USER_ID=… names another user.",
    variables.includes("TAKE_CONFIG_OWNERSHIP=0") && "Some files there have another owner or group, and keep it.",
  ];
  if (variables.length > 0) session.progress.note(remarks.filter(Boolean).join(" "));
  return variables;
}

export function describeStorage(data: Data | null, { fresh, volume = [] }: ServingOptions): string {
  if (fresh) return "With --fresh, what it saves in /config is deleted when it stops.";
  const own = volume.find(({ target }) => target === "/config");
  const places = own ? [`/config is ${own.source}.`] : [];
  if (!data) return places.join();
  const kept = Object.entries(data.volumes).map(([path, name]) => `${path} is kept in the volume ${name}.`);
  return [...places, ...kept, `To get the files out: baseimage-gui data copy ${data.name} FOLDER`].join(" ");
}
