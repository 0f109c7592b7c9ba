import { isConnected, remember, t } from "@baseimage-gui/page";
import { batch, computed, signal } from "@preact/signals";
import type { Entry } from "../protocol.ts";
import { Connection } from "./connection.ts";
import { Failure } from "./reasons.ts";

export type Column = "name" | "size" | "modified";

const RETRY_MS = 2000;

export const isOpen = signal(false);
/** Empty until the server has said where to begin. */
export const folder = signal("");
export const isWritable = signal(false);
/** Whether the application can be given a file. */
export const takesFiles = signal(false);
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
let retry: ReturnType<typeof setTimeout> | undefined;

async function list(found: Entry[]): Promise<{ writable: boolean }> {
  takesFiles.value ||= (await lister.ask("canOpen", {})).canOpen;
  folder.value ||= (await lister.ask("home", {})).path ?? "/";
  return lister.ask("list", { path: folder.value }, (more) => found.push(...more));
}

export async function refresh(): Promise<void> {
  const turn = ++latest;
  clearTimeout(retry);
  if (isLoading.value) lister.close();
  isLoading.value = true;
  const found: Entry[] = [];
  const outcome = await list(found).catch((failure: Failure) => failure);
  if (turn !== latest) return;
  const hasFailed = outcome instanceof Failure;
  const isCut = hasFailed && (outcome.reason === "lost" || outcome.reason === "unreachable");
  if (isCut) retry = setTimeout(() => isConnected.value && refresh(), RETRY_MS);
  batch(() => {
    if (isCut) problem.value = t("There is no connection to the file manager. This page keeps trying.");
    else problem.value = hasFailed ? outcome.message : "";
    isWritable.value = !hasFailed && outcome.writable;
    entries.value = hasFailed ? [] : found;
    isLoading.value = false;
  });
}

// What has cut the screen's socket may have left these open and dead, and the folder may have changed meanwhile.
let wasConnected = isConnected.peek();
isConnected.subscribe((connected) => {
  if (wasConnected && !connected) connection.close();
  if (!wasConnected && connected) {
    lister.close();
    if (isOpen.value) void refresh();
  }
  wasConnected = connected;
});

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
  clearTimeout(retry);
  isOpen.value = false;
  entries.value = [];
  lister.close();
}
