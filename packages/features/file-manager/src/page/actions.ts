import { t, toast } from "@baseimage-gui/page";
import type { Entry } from "../protocol.ts";
import { download } from "./download.ts";
import { quoted, within } from "./format.ts";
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
  return attempt(t("{name} cannot be downloaded.", { name: quoted(name) }), async () => {
    const offer = await connection.ask("download", { path: within(folder.value, name) });
    download(offer.address, offer.name);
  });
}

export async function makeFolder(): Promise<void> {
  const name = await askName(t("New folder"), t("Create"));
  if (!name) return;
  await change(t("The folder was not made."), () => {
    if (name.includes("/")) throw new Error(t('A name cannot hold a "/".'));
    return connection.ask("makeFolder", { path: within(folder.value, name) });
  });
}

export async function renameEntry(entry: Entry): Promise<void> {
  const name = await askName(t("Rename {name}", { name: quoted(entry.name) }), t("Rename"), entry.name);
  const path = within(folder.value, entry.name);
  if (name)
    await change(t("{name} was not renamed.", { name: quoted(entry.name) }), () =>
      connection.ask("rename", { path, name }),
    );
}

export async function deleteEntry({ name, kind }: Entry): Promise<void> {
  const values = { name: quoted(name) };
  const [title, text] =
    kind === "folder"
      ? [t("Delete the folder?"), t("{name} and all that it holds will be deleted for good.", values)]
      : [t("Delete the file?"), t("{name} will be deleted for good.", values)];
  const yes = t("Delete");
  if ((await choose(title, text, [t("Cancel"), yes], yes)) !== yes) return;
  await change(t("{name} was not deleted.", values), () =>
    connection.ask("delete", { path: within(folder.value, name) }),
  );
}

export function pickAndUpload(what: "files" | "folder"): void {
  const target = folder.value;
  const input = Object.assign(document.createElement("input"), { type: "file", multiple: true });
  input.webkitdirectory = what === "folder";
  input.onchange = () =>
    attempt(t("Nothing was uploaded."), () => upload(target, pickedItems([...(input.files ?? [])])));
  input.click();
}
