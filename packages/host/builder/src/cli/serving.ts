// What `run` and `mcp` share.
import type { ChildProcess } from "node:child_process";
import type { Session } from "../build/session.ts";
import { placeArguments } from "../container/arguments.ts";
import { formatBind } from "../container/binds.ts";
import { listExisting, runBare } from "../container/find.ts";
import { DETACHED_LABEL, freeName, SOURCE_LABEL } from "../container/lookup.ts";
import { type Addresses, requireScreen, type Serving, serve } from "../container/serve.ts";
import { findSubject } from "../container/subject.ts";
import { Warnings } from "../container/warnings.ts";
import { sourceOf } from "../data/names.ts";
import { DATA_LABEL, type Data } from "../data/volumes.ts";
import { isLocal } from "../engine/connect.ts";
import { holdEngineFor } from "./engine-holder.ts";
import { buildArguments } from "./options.ts";
import { usageError } from "./outcome.ts";
import {
  describeStorage,
  fitToFolders,
  makeMissingFolders,
  provideOwnVolumes,
  type ServingOptions,
} from "./storage.ts";
import { leaveSweeper } from "./sweeper.ts";

/** It explains a long start. */
const CHANGING_OWNERS = /^\[(?:init|cont-init) *\] (?:\S+\.sh: )?(giving the files in .*)/;

type Particulars = Pick<Serving, "port" | "vncPort" | "furtherPorts" | "name" | "isDetached" | "signal"> & {
  environment?: string[];
  /** For the application, as the user has typed them. */
  files?: string[];
  onReady(result: Addresses & { data: Data | null; warnings: string[] }): void;
};

function refuseContradictions({ fresh, data, volume = [], env = [] }: ServingOptions, files: string[]): void {
  if ((fresh || data) && volume.some(({ target }) => target === "/config")) {
    throw usageError(`--${fresh ? "fresh" : "data"} and a mount on /config contradict each other.`, "Leave one out.");
  }
  if (files.length > 0 && env.some((pair) => pair.startsWith("APP_ARGUMENTS="))) {
    throw usageError("-e APP_ARGUMENTS and the words after -- contradict each other.", "Put them all after --.");
  }
}

/** Runs an image until it ends or is asked to, and gives its exit code. A detached one is left running. */
export async function serveWithStorage(
  session: Session,
  image: string,
  options: ServingOptions,
  { environment = [], files = [], onReady, ...particulars }: Particulars,
): Promise<number> {
  const { engine, progress } = session;
  const { volume: given = [] } = options;
  refuseContradictions(options, files);
  if (particulars.name) await freeName(engine, particulars.name);
  const subject = await findSubject(session, image, buildArguments(options));
  requireScreen(subject);
  if (isLocal(engine)) makeMissingFolders(session, given);
  const data = await provideOwnVolumes(session, subject, options);
  const kept = Object.entries(data?.volumes ?? {}).map(([path, name]) => `${name}:${path}`);
  const volumes = [...kept, ...given.map(formatBind)];
  const placed = await placeArguments(files, {
    binds: given,
    isLocal: isLocal(engine),
    canMount: true,
    findInside: (paths) => runBare(engine, subject.id, volumes, listExisting(paths)),
  });
  const ownWarnings: string[] = [];
  function say(note: string): void {
    if (note.startsWith("WARNING: ")) ownWarnings.push(note);
    progress.note(note);
  }
  placed.notes.forEach(say);
  const fitted = await fitToFolders(session, subject, { ...options, volume: [...placed.binds, ...given] });
  const opening = files.length > 0 ? [`APP_ARGUMENTS=${placed.words.join("\n")}`] : [];
  const warnings = new Warnings();
  let sweeper: ChildProcess | undefined;
  try {
    return await serve(session, subject, {
      ...particulars,
      environment: [...fitted, ...opening, ...(options.env ?? []), ...environment],
      volumes: [...volumes, ...placed.binds.map(formatBind)],
      labels: {
        [SOURCE_LABEL]: sourceOf(image),
        ...(data && { [DATA_LABEL]: data.name }),
        ...(particulars.isDetached && { [DETACHED_LABEL]: "1" }),
      },
      documents: placed.documents,
      seconds: options.timeout,
      onWarning: say,
      onCreate(id) {
        sweeper?.kill("SIGKILL");
        sweeper = leaveSweeper(id);
      },
      onLine(line) {
        const noteworthy = warnings.add(line) ?? CHANGING_OWNERS.exec(line)?.[1];
        const shown = options.verbose ? line : noteworthy;
        if (shown !== undefined) progress.note(shown);
      },
      async onReady(addresses) {
        if (particulars.isDetached && engine.isPrivate) await holdEngineFor(addresses.container);
        progress.note(describeStorage(data, options));
        onReady({ ...addresses, data, warnings: [...ownWarnings, ...warnings.all] });
      },
    });
  } finally {
    sweeper?.kill("SIGKILL");
  }
}
