import { run } from "@baseimage-gui/programs";

export interface Search {
  /** Where to start. Links below them are not followed. */
  roots: string[];
  /** Paths that are left out, with all that is in them. */
  skipped: string[];
  /** In the language of find(1). It ends each record with a zero byte. */
  expression: string[];
  onRecord(record: Buffer): void;
  onError?(line: string): void;
  signal?: AbortSignal | undefined;
}

const asPattern = (path: string): string => path.replace(/[\\*?[]/g, "\\$&");

/** Searches with find, which walks several times faster than Node can. Records are bytes, as names need not be UTF-8. */
export async function find({ roots, skipped, expression, onRecord, onError, signal }: Search): Promise<void> {
  let pending: Buffer = Buffer.alloc(0);
  const onBytes = (bytes: Buffer): void => {
    pending = Buffer.concat([pending, bytes]);
    for (let end = pending.indexOf(0); end >= 0; end = pending.indexOf(0)) {
      onRecord(pending.subarray(0, end));
      pending = pending.subarray(end + 1);
    }
  };
  const pruning = skipped.flatMap((path) => ["-path", asPattern(path), "-prune", "-o"]);
  await run(["/opt/base/libexec/find", ...roots, "-ignore_readdir_race", ...pruning, ...expression], {
    environment: {},
    folder: "/",
    onBytes,
    onLines: onError && ((lines) => lines.forEach(onError)),
    signal,
  });
}
