import { lchownSync, realpathSync } from "node:fs";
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
  // Names are bytes, and need not be UTF-8.
  let pending = Buffer.alloc(0);
  const onBytes = (bytes: Buffer): void => {
    pending = Buffer.concat([pending, bytes]);
    for (let end = pending.indexOf(0); end >= 0; end = pending.indexOf(0)) {
      const path = pending.subarray(0, end);
      pending = pending.subarray(end + 1);
      try {
        lchownSync(path, uid, gid);
      } catch (error) {
        if (errorCode(error) !== "ENOENT") fail(`${errorCode(error)} on ${JSON.stringify(path.toString())}`);
      }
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
