/** What is remembered about one toolkit's file. */
export interface PlacesRecord {
  /** The entries that we have put there, and so may take out. */
  added: string[];
  /** The folders that have been in the file. One that is missing from it was removed by the user. */
  seen: string[];
}

export const NO_RECORD: PlacesRecord = { added: [], seen: [] };
const MOST_REMEMBERED = 500;

export function planPlaces(
  mounted: string[],
  listed: string[],
  { added, seen }: PlacesRecord,
): { add: string[]; remove: string[]; record: PlacesRecord } {
  const ours = added.filter((folder) => listed.includes(folder));
  const add = mounted.filter((folder) => !listed.includes(folder) && !seen.includes(folder));
  const remove = ours.filter((folder) => !mounted.includes(folder));
  const kept = (folders: string[]): string[] => folders.filter((folder) => !remove.includes(folder));
  const record = {
    added: [...kept(ours), ...add],
    seen: [...new Set([...kept(seen), ...mounted])].slice(-MOST_REMEMBERED),
  };
  return { add, remove, record };
}
