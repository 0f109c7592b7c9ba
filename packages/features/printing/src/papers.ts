export interface Paper {
  /** Its keyword in a PPD file. */
  name: string;
  /** Its keyword in IPP, from PWG 5101.1. */
  media: string;
  /** In points. */
  width: number;
  height: number;
}

export const POINTS = { in: 72, mm: 72 / 25.4, cm: 72 / 2.54, pt: 1 };
/** What PDF allows for the side of a page is 3 to 14,400 points. Less than an inch has no room for text. */
export const [SHORTEST_SIDE, LONGEST_SIDE] = [72, 14_400];

/** From a name that ends in a size, such as "iso_a4_210x297mm" or "Custom.300x400". */
function sizeIn(name: string): Pick<Paper, "width" | "height"> | undefined {
  const [, across, down, unit = "pt"] = /^(?:custom\.|\w+_[\w-]+_)([\d.]+)x([\d.]+)(in|mm|cm|pt)?$/.exec(name) ?? [];
  const scale = POINTS[unit as keyof typeof POINTS];
  const size = { width: Number(across) * scale, height: Number(down) * scale };
  return Object.values(size).every((side) => side >= SHORTEST_SIDE && side <= LONGEST_SIDE) ? size : undefined;
}

export const PAPERS = Object.entries({
  A4: "iso_a4_210x297mm",
  Letter: "na_letter_8.5x11in",
  A3: "iso_a3_297x420mm",
  A5: "iso_a5_148x210mm",
  A6: "iso_a6_105x148mm",
  Legal: "na_legal_8.5x14in",
  Tabloid: "na_ledger_11x17in",
  EnvDL: "iso_dl_110x220mm",
  Env10: "na_number-10_4.125x9.5in",
}).map(([name, media]) => ({ name, media, ...sizeIn(media) }) as Paper);

export function findPaper(wanted: string): Paper | undefined {
  const key = wanted.toLowerCase();
  const size = sizeIn(key);
  const known = PAPERS.find(({ name, media }) => key === name.toLowerCase() || key === media);
  return known ?? (size && { name: wanted, media: wanted, ...size });
}
