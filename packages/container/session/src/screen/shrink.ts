import type { Size } from "@baseimage-gui/x-client/geometry";

/** How much of source pixel `at` lies in the target pixel where it begins, in parts of which a target pixel has `from`. */
const shareOf = (at: number, from: number, to: number): number => Math.min(to, from - ((at * to) % from));

/**
 * Scales a picture of four bytes a pixel down, by averaging what each new pixel covers, which keeps thin lines and text.
 * The function that it returns takes the rows in order, and gives back those that they complete.
 */
export function shrinker(from: Size, to: Size): (rows: Buffer) => Buffer {
  const targets = Uint32Array.from({ length: from.width }, (_, x) => 4 * Math.floor((x * to.width) / from.width));
  const shares = Uint32Array.from({ length: from.width }, (_, x) => shareOf(x, from.width, to.width));
  const rowBytes = 4 * to.width;
  const [narrow, sums] = [new Uint32Array(rowBytes + 4), new Float64Array(rowBytes)];
  const area = from.width * from.height;
  let y = 0;

  function narrowRow(rows: Buffer, start: number): void {
    narrow.fill(0);
    for (let x = 0; x < from.width; x++) {
      const target = targets[x] as number;
      const share = shares[x] as number;
      for (let colour = 0; colour < 3; colour++) {
        const value = rows[start + 4 * x + colour] as number;
        (narrow[target + colour] as number) += value * share;
        (narrow[target + colour + 4] as number) += value * (to.width - share);
      }
    }
  }

  return (rows) => {
    const completed: Buffer[] = [];
    for (let start = 0; start < rows.length; start += 4 * from.width, y++) {
      narrowRow(rows, start);
      const share = shareOf(y, from.height, to.height);
      for (let at = 0; at < rowBytes; at++) (sums[at] as number) += (narrow[at] as number) * share;
      if (((y * to.height) % from.height) + share < from.height) continue;
      const row = Buffer.allocUnsafe(rowBytes);
      for (let at = 0; at < rowBytes; at++) {
        row[at] = Math.round((sums[at] as number) / area);
        sums[at] = (narrow[at] as number) * (to.height - share);
      }
      completed.push(row);
    }
    return Buffer.concat(completed);
  };
}
