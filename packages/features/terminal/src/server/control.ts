import { MOST_COLUMNS, MOST_ROWS } from "../protocol.ts";

export type Control = { type: "resize"; columns: number; rows: number } | { type: "shown"; bytes: number };

/** A text message: `resize:COLUMNS,ROWS`, or `shown:BYTES` for output that the viewer has dealt with. */
export function parseControl(text: string): Control | undefined {
  const shown = /^shown:(\d{1,9})$/.exec(text);
  if (shown) return { type: "shown", bytes: Number(shown[1]) };
  const [, columns = 0, rows = 0] = /^resize:(\d{1,4}),(\d{1,3})$/.exec(text)?.map(Number) ?? [];
  const fits = columns >= 1 && columns <= MOST_COLUMNS && rows >= 1 && rows <= MOST_ROWS;
  return fits ? { type: "resize", columns, rows } : undefined;
}
