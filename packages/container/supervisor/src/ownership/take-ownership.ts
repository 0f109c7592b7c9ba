import { lchownSync, lstatSync, readdirSync, realpathSync, type Stats } from "node:fs";
import { errorCode } from "@baseimage-gui/errors";
import { run } from "@baseimage-gui/programs";

export interface OwnershipRequest {
  target: string;
  uid: number;
  gid: number;
  recursive: boolean;
  signal?: AbortSignal;
}

export interface OwnershipResult {
  failures: number;
  firstFailure: string | undefined;
}

const FEW = 300;

/** All of a small tree, which is walked sooner than find starts. Paths are bytes, as names need not be UTF-8. */
function listFew(root: string, recursive: boolean): [Buffer, Stats][] | undefined {
  const paths = [Buffer.from(root)];
  const found: [Buffer, Stats][] = [];
  try {
    for (const path of paths) {
      const stats = lstatSync(path);
      found.push([path, stats]);
      if (!recursive || !stats.isDirectory()) continue;
      if (stats.size > 4096) return undefined;
      for (const name of readdirSync(path, "buffer")) paths.push(Buffer.concat([path, Buffer.from("/"), name]));
      if (paths.length > FEW) return undefined;
    }
    return found;
  } catch {
    // find reports it.
    return undefined;
  }
}

/** Changes only what has another owner or group, and follows no link below the target. */
export async function takeOwnership({
  target,
  uid,
  gid,
  recursive,
  signal,
}: OwnershipRequest): Promise<OwnershipResult> {
  const result: OwnershipResult = { failures: 0, firstFailure: undefined };
  const fail = (reason: string): void => {
    result.failures++;
    result.firstFailure ??= reason;
  };
  const change = (path: Buffer): void => {
    try {
      lchownSync(path, uid, gid);
    } catch (error) {
      if (errorCode(error) !== "ENOENT") fail(`${errorCode(error)} on ${JSON.stringify(path.toString())}`);
    }
  };
  const few = listFew(realpathSync(target), recursive);
  if (few) {
    for (const [path, stats] of few) if (stats.uid !== uid || stats.gid !== gid) change(path);
    return result;
  }

  let pending = Buffer.alloc(0);
  const onBytes = (bytes: Buffer): void => {
    pending = Buffer.concat([pending, bytes]);
    for (let end = pending.indexOf(0); end >= 0; end = pending.indexOf(0)) {
      change(pending.subarray(0, end));
      pending = pending.subarray(end + 1);
    }
  };
  // find walks several times faster than Node can, and usually has nothing to report.
  const depth = recursive ? [] : ["-maxdepth", "0"];
  const differs = ["(", "!", "-uid", String(uid), "-o", "!", "-gid", String(gid), ")"];
  await run(["/opt/base/libexec/find", realpathSync(target), "-ignore_readdir_race", ...depth, ...differs, "-print0"], {
    environment: {},
    onBytes,
    onLines: (lines) => lines.forEach(fail),
    signal,
  });
  return result;
}
