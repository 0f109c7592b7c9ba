import { toast } from "@baseimage-gui/page";
import type { Entry } from "../protocol.ts";
import { download } from "./download.ts";
import { visible, within } from "./format.ts";
import { askName, choose } from "./questions.tsx";
import { pickedItems } from "./sources.ts";
import { connection, folder, isOpen, refresh } from "./state.ts";
import { upload } from "./uploads.tsx";

/** `failure` begins the message if the action fails, and the reason follows it. */
export async function attempt(failure: string, action: () => unknown): Promise<void> {
  try {
    await action();
  } catch (error) {
    toast(`${failure} ${(error as Error).message}`, { kind: "error" });
  }
}

async function change(failure: string, action: () => unknown): Promise<void> {
  await attempt(failure, action);
  if (isOpen.value) await refresh();
}

export function downloadEntry({ name }: Entry): Promise<void> {
  return attempt(`${visible(name)} cannot be downloaded.`, async () => {
    const offer = await connection.ask("download", { path: within(folder.value, name) });
    download(offer.address, offer.name);
  });
}

export async function makeFolder(): Promise<void> {
  const name = await askName("New folder", "Create");
  if (!name) return;
  await change("The folder was not made.", () => {
    if (name.includes("/")) throw new Error('A name cannot hold a "/".');
    return connection.ask("makeFolder", { path: within(folder.value, name) });
  });
}

export async function renameEntry(entry: Entry): Promise<void> {
  const name = await askName(`Rename ${visible(entry.name)}`, "Rename", entry.name);
  const path = within(folder.value, entry.name);
  if (name) await change(`${visible(entry.name)} was not renamed.`, () => connection.ask("rename", { path, name }));
}

export async function deleteEntry({ name, kind }: Entry): Promise<void> {
  const text = `${visible(name)}${kind === "folder" ? " and all that it holds" : ""} will be deleted for good.`;
  if (
    (await choose(`Delete the ${kind === "folder" ? kind : "file"}?`, text, ["Cancel", "Delete"], "Delete")) !==
    "Delete"
  )
    return;
  await change(`${visible(name)} was not deleted.`, () =>
    connection.ask("delete", { path: within(folder.value, name) }),
  );
}

export function pickAndUpload(what: "files" | "folder"): void {
  const target = folder.value;
  const input = Object.assign(document.createElement("input"), { type: "file", multiple: true });
  input.webkitdirectory = what === "folder";
  input.onchange = () => attempt("Nothing was uploaded.", () => upload(target, pickedItems([...(input.files ?? [])])));
  input.click();
}
