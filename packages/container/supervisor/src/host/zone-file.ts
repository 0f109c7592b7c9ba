// The format of /etc/localtime, TZif, is in RFC 8536.
const HEADER = 44;

export interface ZoneFile {
  /** The moments at which the clocks have changed. */
  transitions: bigint[];
  /** What holds after them, such as `CET-1CEST,M3.5.0,M10.5.0/3`. */
  rule: string;
}

/** Undefined for anything but a whole file of version 2 or later. */
export function parseZoneFile(bytes: Buffer): ZoneFile | undefined {
  const isHeader = (at: number): boolean =>
    at + HEADER <= bytes.length && bytes.toString("latin1", at, at + 4) === "TZif";
  const count = (at: number, index: number): number => bytes.readUInt32BE(at + 20 + 4 * index);
  const endOfBlock = (at: number, timeSize: number): number =>
    [1, 1, timeSize + 4, timeSize + 1, 6, 1].reduce((end, size, index) => end + size * count(at, index), at + HEADER);
  if (!isHeader(0)) return undefined;
  const second = endOfBlock(0, 4);
  if (!isHeader(second) || endOfBlock(second, 8) > bytes.length) return undefined;
  return {
    transitions: Array.from({ length: count(second, 3) }, (_, index) =>
      bytes.readBigInt64BE(second + HEADER + 8 * index),
    ),
    rule: bytes.toString("latin1", endOfBlock(second, 8)).trim(),
  };
}

/** Higher for a closer history. Files of one zone differ with the version of the data and with how it was compiled. */
export function likeness(a: ZoneFile, b: ZoneFile): number {
  const moments = new Set(a.transitions);
  const shared = b.transitions.filter((moment) => moments.has(moment)).length;
  return shared - (b.transitions.length - shared) / 1000;
}
