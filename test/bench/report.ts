import { mkdirSync, writeFileSync } from "node:fs";

const rows = [];
const bars = [];

export const percentile = (samples, share) =>
  samples.toSorted((a, b) => a - b)[Math.round(share * (samples.length - 1))];
export const median = (samples) => percentile(samples, 0.5);
const short = (number) => String(Number(number.toPrecision(3)));

/** The median, and the lower and upper quartile. */
export function show(samples, unit) {
  const sorted = samples.toSorted((a, b) => a - b);
  const quarter = Math.floor((samples.length - 1) / 4);
  const spread = samples.length > 2 ? ` (${short(sorted[quarter])}–${short(sorted.at(-1 - quarter))})` : "";
  return `${short(median(samples))}${spread} ${unit}`.trim();
}

/** Measures each of `subjects` in turn, again and again, so that a change in the machine's load hits all alike. */
export async function interleave(rounds, subjects) {
  const samples = Object.fromEntries(Object.keys(subjects).map((name) => [name, []]));
  for (let round = 0; round < rounds; round++) {
    for (const [name, measure] of Object.entries(subjects)) samples[name].push(await measure());
  }
  return samples;
}

export function report(figure, ours, baseline, target, holds) {
  rows.push(`| ${[figure, ours, baseline, target, holds ? "yes" : "**no**"].join(" | ")} |`);
  console.log(rows.at(-1));
}

/** `target` is `{ most }` or `{ least }`, for the ratio of the medians. */
export function compare(figure, unit, ours, [name, theirs], { most, least }, label) {
  const ratio = median(ours) / median(theirs);
  const holds = most ? ratio <= most : ratio >= least;
  report(
    figure,
    `${show(ours, unit)}, ${short(ratio)} ×`,
    `${name}: ${show(theirs, unit)}`,
    most ? `≤ ${most} ×` : `≥ ${least} ×`,
    holds,
  );
  if (label)
    bars.push({ label: `${label}, against ${name}`, ratio, target: most ?? least, holds, isMost: Boolean(most) });
}

function chart() {
  const [left, unit, step] = [330, 130, 28];
  const height = bars.length * step + 36;
  const lines = bars.map(({ label, ratio, target, holds, isMost }, index) => {
    const [y, length] = [index * step + 28, Math.min(ratio, 3) * unit];
    return `<text x="${left - 10}" y="${y + 14}" text-anchor="end">${label}</text>
<rect x="${left}" y="${y}" width="${length.toFixed(1)}" height="19" fill="${holds ? "#2563eb" : "#d97706"}"/>
<path d="M${left + target * unit} ${y - 2}v23" stroke="#111" stroke-width="2"/>
<text x="${(left + Math.max(length, target * unit) + 8).toFixed(1)}" y="${y + 14}">${short(ratio)} × (${isMost ? "at most" : "at least"} ${target})</text>`;
  });
  return `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 880 ${height}" font-family="sans-serif" font-size="13" fill="#111">
<title>Each figure as a multiple of its baseline</title><rect width="880" height="${height}" fill="#fff"/>
<text x="${left}" y="16">Multiples of the baseline. The mark is the target; orange misses it.</text>
${lines.join("\n")}
</svg>
`;
}

export function saveReport() {
  mkdirSync("test-results", { recursive: true });
  writeFileSync(
    "test-results/performance.md",
    `| Figure | Ours | Baseline | Target | Holds |\n|---|---|---|---|---|\n${rows.join("\n")}\n`,
  );
  writeFileSync("test-results/performance.svg", chart());
  console.log("The table and the chart are in test-results/.");
}
