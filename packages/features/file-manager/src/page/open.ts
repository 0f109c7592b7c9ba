import { t, viewOnly } from "@baseimage-gui/page";
import { computed, signal } from "@preact/signals";
import type { Entry } from "../protocol.ts";
import { attempt } from "./actions.ts";
import { Connection } from "./connection.ts";
import { quoted, within } from "./format.ts";
import { folder, takesFiles } from "./state.ts";

export const canOpen = computed(() => takesFiles.value && !viewOnly.value);
/** The name of the file that is on its way to the application. */
export const opening = signal<string | undefined>();

/** It may have to wait for the application's start, so it has a socket of its own. */
export async function openEntry({ name }: Entry, onOpened: () => void): Promise<void> {
  if (opening.value !== undefined) return;
  opening.value = name;
  const connection = new Connection();
  await attempt(t("{name} cannot be opened.", { name: quoted(name) }), async () => {
    await connection.ask("open", { path: within(folder.value, name) });
    onOpened();
  }).finally(() => {
    connection.close();
    opening.value = undefined;
  });
}
