// Whose the mounted folders are. The application then runs as that user, can write there, and changes no owner.
import { statSync } from "node:fs";
import { isAbsolute } from "node:path";
import type { Engine } from "../engine/connect.ts";
import { type Bind, formatBind } from "./binds.ts";
import { FIND, runBare } from "./find.ts";

export interface FolderOwner {
  bind: Bind;
  uid: number;
  /** Undefined for root's group, which the application joins only to keep /config as it is, or if it runs as root. */
  gid: number | undefined;
  /** It is at /config, and holds files of other users or groups. */
  isMixed: boolean;
}

const CONTENT = ["(", "-empty", "-printf", "empty", "-o", "-printf", "filled", ")"];
const REPORT = ["-maxdepth", "0", "-printf", "%U %G %y ", ...CONTENT, "-printf", " %p\\n"];

/** /config first, since the start would change its owner, and last what only has to be read. */
const rankOf = ({ target, options }: Bind): number => (target === "/config" ? 0 : options.includes("ro") ? 2 : 1);

/** A rootless engine shows the caller's own folders as root's. */
function isCallersOwn({ source }: Bind): boolean {
  const uid = isAbsolute(source) ? statSync(source, { throwIfNoEntry: false })?.uid : undefined;
  return uid !== undefined && uid !== 0 && uid === process.getuid?.();
}

/** It asks a container, since the engine may be on another machine, or may map the ids. */
const runFind = (engine: Engine, image: string, binds: Bind[], args: string[]): Promise<string[]> =>
  runBare(engine, image, binds.map(formatBind), [FIND, ...args]);

/** Root's files in a user's folder are what init scripts have left, and are meant to be handed over. */
async function hasOtherOwners(engine: Engine, image: string, bind: Bind, uid: string, gid: string): Promise<boolean> {
  const differs = ["(", "!", "-uid", uid, "-o", "!", "-gid", gid, ")", ...(uid === "0" ? [] : ["!", "-uid", "0"])];
  const lines = await runFind(engine, image, [bind], [bind.target, ...differs, "-printf", "differs\\n", "-quit"]);
  return lines.includes("differs");
}

/** Root counts only where its files would otherwise be given away, or where it stands for the caller. */
export async function findFolderOwner(engine: Engine, image: string, binds: Bind[]): Promise<FolderOwner | undefined> {
  if (binds.length === 0) return undefined;
  const lines = await runFind(engine, image, binds, [...binds.map(({ target }) => target), ...REPORT]);
  for (const bind of binds.toSorted((a, b) => rankOf(a) - rankOf(b))) {
    const line = lines.find((each) => /^\d+ \d+ \w \w+ (.*)$/.exec(each)?.[1] === bind.target);
    if (!line) continue;
    const [uid = "", gid = "", type, content] = line.split(" ");
    if (type !== "d" && !bind.isFile) continue;
    const isConfig = bind.target === "/config";
    // A named volume is the application's, and a new one has the image's own files.
    const holdsUsersFiles = isConfig && content === "filled" && isAbsolute(bind.source);
    if (uid === "0" && !holdsUsersFiles && !isCallersOwn(bind)) continue;
    const isMixed = holdsUsersFiles && (await hasOtherOwners(engine, image, bind, uid, gid));
    const takesGroup = gid !== "0" || isConfig || uid === "0";
    return { bind, uid: Number(uid), gid: takesGroup ? Number(gid) : undefined, isMixed };
  }
  return undefined;
}
