const segmenter = new Intl.Segmenter();
const characters = (text: string): string[] => Array.from(segmenter.segment(text), ({ segment }) => segment);

export interface Edit {
  backspaces: number;
  text: string;
}

/** The keys that turn one text into another, with the cursor at its end. Autocorrection needs both kinds. */
export function editBetween(before: string, after: string): Edit {
  if (after.startsWith(before)) return { backspaces: 0, text: after.slice(before.length) };
  const [old, now] = [characters(before), characters(after)];
  let same = 0;
  while (same < old.length && old[same] === now[same]) same++;
  return { backspaces: old.length - same, text: now.slice(same).join("") };
}
