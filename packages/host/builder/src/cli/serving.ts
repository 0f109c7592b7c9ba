// What `run` and `mcp` share: where the application's files are kept, and whose ids it gets.
import type { ChildProcess } from "node:child_process";
import { existsSync, mkdirSync } from "node:fs";
import { posix } from "node:path";
import { type Command, InvalidArgumentError, Option } from "commander";
import type { Session } from "../build/session.ts";
import { type Bind, formatBind, parseBind } from "../container/binds.ts";
import { findFolderOwner } from "../container/folder-owner.ts";
import { type Addresses, requireScreen, type Serving, serve } from "../container/serve.ts";
import { findSubject, type Subject } from "../container/subject.ts";
import { dataNameOf, sourceOf } from "../data/names.ts";
import { DATA_LABEL, type Data, provideData } from "../data/volumes.ts";
import { harmless } from "./display.ts";
import { buildArguments, type ContainerOptions } from "./options.ts";
import { usageError } from "./outcome.ts";
import { leaveSweeper } from "./sweeper.ts";

export interface ServingOptions extends ContainerOptions {
  port?: number;
  volume?: Bind[];
  fresh?: boolean;
  data?: string;
}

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
  return provideData(session.engine, options.data ?? dataNameOf(source), source, paths);
}

/** USER_ID and GROUP_ID, as far as they are not given. */
async function takeIds(
  session: Session,
  subject: Subject,
  { env = [], volume = [] }: ServingOptions,
): Promise<string[]> {
  const lacks = (name: string): boolean => !env.some((pair) => pair.startsWith(`${name}=`));
  if (!lacks("USER_ID") && !lacks("GROUP_ID")) return [];
  const owner = await findFolderOwner(session.engine, subject.id, volume);
  const ids = Object.entries({ USER_ID: owner?.uid, GROUP_ID: owner?.gid })
    .filter(([name, id]) => id !== undefined && lacks(name))
    .map((pair) => pair.join("="));
  if (owner && ids.length > 0) {
    const asRoot = ids.includes("USER_ID=0") ? " That is root; -e USER_ID=… names another user." : "";
    session.progress.note(harmless(`It runs with ${ids.join(" and ")}, the ids of ${owner.bind.source}.${asRoot}`));
  }
  return ids;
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
  // The engine would make it root's.
  for (const { source, isRelative } of given) {
    if (isRelative && isLocal(session) && !existsSync(source)) mkdirSync(source, { recursive: true });
  }
  const ids = await takeIds(session, subject, options);
  const data = await provideOwnVolumes(session, subject, options);
  let sweeper: ChildProcess | undefined;
  try {
    return await serve(session, subject, {
      ...particulars,
      environment: [...ids, ...(options.env ?? []), ...environment],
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
        progress.note(harmless(describeStorage(data, options)));
        onReady(addresses, data);
      },
    });
  } finally {
    sweeper?.kill("SIGKILL");
  }
}
