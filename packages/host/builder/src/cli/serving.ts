// What `run` and `mcp` share: where the application's files are kept, and whose ids it gets.
import type { ChildProcess } from "node:child_process";
import { chownSync, existsSync, mkdirSync } from "node:fs";
import { isAbsolute, posix } from "node:path";
import { type Command, InvalidArgumentError, Option } from "commander";
import type { Session } from "../build/session.ts";
import { type Bind, formatBind, parseBind } from "../container/binds.ts";
import { findFolderOwner } from "../container/folder-owner.ts";
import { type Addresses, requireScreen, type Serving, serve } from "../container/serve.ts";
import { findSubject, type Subject } from "../container/subject.ts";
import { dataNameOf, sourceOf } from "../data/names.ts";
import { DATA_LABEL, type Data, listData, provideData } from "../data/volumes.ts";
import { buildArguments, type ContainerOptions } from "./options.ts";
import { usageError } from "./outcome.ts";
import { leaveSweeper } from "./sweeper.ts";

export interface ServingOptions extends ContainerOptions {
  port?: number;
  volume?: Bind[];
  fresh?: boolean;
  data?: string;
}

const DEFAULT_ID = 1000;
const MOST_HINTS = 3;
const LOCAL_ENGINE = /^(unix:|npipe:|\w+:\/\/(localhost|127\.0\.0\.1|\[::1\])(:|$))/;
/** What the start has to say to whoever runs it. */
const NOTEWORTHY = /^\[(?:init|cont-init) *\] (?:\S+\.sh: )?((?:WARNING: |giving the files in ).*)/;

export const isLocal = ({ engine }: Session): boolean => LOCAL_ENGINE.test(engine.address);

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

async function provideOwnVolumes(session: Session, subject: Subject, options: ServingOptions): Promise<Data | null> {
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
function makeMissingFolders(session: Session, binds: Bind[]): void {
  for (const { source } of binds.filter((bind) => bind.isRelative && !existsSync(bind.source))) {
    mkdirSync(source, { recursive: true });
    if (process.getuid?.() === 0) chownSync(source, DEFAULT_ID, DEFAULT_ID);
    session.progress.note(`There was no folder ${source}, so it has been made.`);
  }
}

/** The variables with which the application can use the mounted folders and no owner changes, unless they are given. */
async function fitToFolders(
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

function describeStorage(data: Data | null, { fresh, volume = [] }: ServingOptions): string {
  if (fresh) return "With --fresh, what it saves in /config is deleted when it stops.";
  const own = volume.find(({ target }) => target === "/config");
  const places = own ? [`/config is ${own.source}.`] : [];
  if (!data) return places.join();
  const kept = Object.entries(data.volumes).map(([path, name]) => `${path} is kept in the volume ${name}.`);
  return [...places, ...kept, `To get the files out: baseimage-gui data copy ${data.name} FOLDER`].join(" ");
}

type Particulars = Pick<Serving, "port" | "vncPort" | "signal"> & {
  environment?: string[];
  onReady(addresses: Addresses, data: Data | null): void;
};

/** Runs an image until it ends or is asked to. Gives its exit code. */
export async function serveWithStorage(
  session: Session,
  image: string,
  options: ServingOptions,
  { environment = [], onReady, ...particulars }: Particulars,
): Promise<number> {
  const { progress } = session;
  const { volume: given = [] } = options;
  if ((options.fresh || options.data) && given.some(({ target }) => target === "/config")) {
    throw usageError(
      `--${options.fresh ? "fresh" : "data"} and a mount on /config contradict each other.`,
      "Leave one out.",
    );
  }
  const subject = await findSubject(session, image, buildArguments(options));
  requireScreen(subject);
  if (isLocal(session)) makeMissingFolders(session, given);
  const fitted = await fitToFolders(session, subject, options);
  const data = await provideOwnVolumes(session, subject, options);
  let sweeper: ChildProcess | undefined;
  try {
    return await serve(session, subject, {
      ...particulars,
      environment: [...fitted, ...(options.env ?? []), ...environment],
      volumes: [
        ...Object.entries(data?.volumes ?? {}).map(([path, name]) => `${name}:${path}`),
        ...given.map(formatBind),
      ],
      labels: data ? { [DATA_LABEL]: data.name } : {},
      seconds: options.timeout,
      onCreate(id) {
        sweeper?.kill("SIGKILL");
        sweeper = leaveSweeper(id);
      },
      onLine(line) {
        const shown = options.verbose ? line : NOTEWORTHY.exec(line)?.[1];
        if (shown !== undefined) progress.note(shown);
      },
      onReady(addresses) {
        progress.note(describeStorage(data, options));
        onReady(addresses, data);
      },
    });
  } finally {
    sweeper?.kill("SIGKILL");
  }
}
