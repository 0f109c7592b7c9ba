import { remember } from "@baseimage-gui/page";
import { batch, computed, signal } from "@preact/signals";
import type { Entry } from "../protocol.ts";
import { Connection } from "./connection.ts";

export type Column = "name" | "size" | "modified";

export const isOpen = signal(false);
export const folder = signal("");
export const isWritable = signal(false);
export const isLoading = signal(false);
/** Why the folder cannot be shown. */
export const problem = signal("");
export const filter = signal("");
export const sortColumn = remember("files_sort", "name");
export const isDescending = remember("files_descending", false);

const entries = signal<Entry[]>([]);
const { compare } = new Intl.Collator(undefined, { numeric: true });

const sorted = computed(() => {
  const [column, direction] = [sortColumn.value, isDescending.value ? -1 : 1];
  const byColumn = (a: Entry, b: Entry): number =>
    column === "size" || column === "modified" ? a[column] - b[column] : 0;
  const rank = ({ kind }: Entry): number => (kind === "folder" ? 0 : 1);
  return [...entries.value].sort(
    (a, b) => rank(a) - rank(b) || direction * (byColumn(a, b) || compare(a.name, b.name)),
  );
});

export const shownEntries = computed(() => {
  const wanted = filter.value.toLowerCase();
  return wanted ? sorted.value.filter(({ name }) => name.toLowerCase().includes(wanted)) : sorted.value;
});

export const connection = new Connection();
/** Listings have a socket of their own, so that a long one can be abandoned. */
const lister = new Connection();
let latest = 0;

export async function refresh(): Promise<void> {
  const turn = ++latest;
  if (isLoading.value) lister.close();
  isLoading.value = true;
  const found: Entry[] = [];
  const outcome = await lister
    .ask("list", { path: folder.value }, (more) => found.push(...more))
    .catch((error: Error) => error);
  if (turn !== latest) return;
  batch(() => {
    const hasFailed = outcome instanceof Error;
    problem.value = hasFailed ? outcome.message : "";
    isWritable.value = !hasFailed && outcome.writable;
    entries.value = hasFailed ? [] : found;
    isLoading.value = false;
  });
}

export function enter(path: string): void {
  batch(() => {
    folder.value = path;
    entries.value = [];
    filter.value = "";
    problem.value = "";
    isWritable.value = false;
    void refresh();
  });
}

export function leave(): void {
  latest++;
  isOpen.value = false;
  entries.value = [];
  lister.close();
}
