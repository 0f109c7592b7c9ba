// Whose the mounted folders are. The application then runs as that user, can write there, and changes no owner.
import { statSync } from "node:fs";
import { isAbsolute } from "node:path";
import type { Engine } from "../engine/connect.ts";
import { type Bind, formatBind } from "./binds.ts";
import { Trial } from "./trial.ts";

export interface FolderOwner {
  bind: Bind;
  uid: number;
  /** Undefined for root's group, which the application joins only to keep /config as it is. */
  gid: number | undefined;
}

const REPORT = ["-maxdepth", "0", "-type", "d", "-printf", "%U %G ", "(", "-empty", "-printf", "empty"];
const FIND = [...REPORT, "-o", "-printf", "filled", ")", "-printf", " %p\\n"];

/** /config first, since the start would change its owner, and last what only has to be read. */
const rankOf = ({ target, options }: Bind): number => (target === "/config" ? 0 : options.includes("ro") ? 2 : 1);

/** A rootless engine shows the caller's own folders as root's. */
function isCallersOwn({ source }: Bind): boolean {
  const uid = isAbsolute(source) ? statSync(source, { throwIfNoEntry: false })?.uid : undefined;
  return uid !== undefined && uid !== 0 && uid === process.getuid?.();
}

/** It asks a container, since the engine may be on another machine, or may map the ids. */
async function listFolders(engine: Engine, image: string, binds: Bind[]): Promise<string[]> {
  const settings = {
    Image: image,
    User: "0:0",
    Env: ["LD_PRELOAD=", "LD_LIBRARY_PATH="],
    Entrypoint: ["/opt/base/libexec/find"],
    Cmd: [...binds.map(({ target }) => target), ...FIND],
    HostConfig: { NetworkMode: "none", Binds: binds.map(formatBind) },
  };
  return Trial.use(engine, settings, async (trial) => {
    const lines: string[] = [];
    await trial.start((line) => lines.push(line));
    await trial.exited;
    return lines;
  });
}

/** Root counts only where its files would otherwise be given away, or where it stands for the caller. */
export async function findFolderOwner(engine: Engine, image: string, binds: Bind[]): Promise<FolderOwner | undefined> {
  if (binds.length === 0) return undefined;
  const lines = await listFolders(engine, image, binds);
  for (const bind of binds.toSorted((a, b) => rankOf(a) - rankOf(b))) {
    const line = lines.find((each) => /^\d+ \d+ \w+ (.*)$/.exec(each)?.[1] === bind.target);
    if (!line) continue;
    const [uid, gid, content] = line.split(" ");
    const isConfig = bind.target === "/config";
    // A new named volume has the image's own files.
    const holdsRootsFiles = isConfig && content === "filled" && isAbsolute(bind.source);
    if (uid === "0" && !holdsRootsFiles && !isCallersOwn(bind)) continue;
    return { bind, uid: Number(uid), gid: gid !== "0" || isConfig ? Number(gid) : undefined };
  }
  return undefined;
}
