import { locale, t, toast } from "@baseimage-gui/page";
import type { Entry } from "../protocol.ts";
import { download } from "./download.ts";
import { quoted, within } from "./format.ts";
import { askName, choose } from "./questions.tsx";
import { Failure } from "./reasons.ts";
import { pickedItems } from "./sources.ts";
import { connection, folder, isOpen, refresh } from "./state.ts";
import { upload } from "./uploads.tsx";

/** If the action fails, `outcome` begins the message, and the reason follows it. */
export async function attempt(outcome: string, action: () => unknown): Promise<void> {
  try {
    await action();
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    toast(`${outcome} ${error.message}`, { kind: "error" });
  }
}

function describe(name: string, outcome: string, { reason, message, details }: Failure): string {
  const values = { name: quoted(name), count: details.deleted?.toLocaleString(locale) ?? 0 };
  if (reason === "lost") return `${message} ${t("Check what has become of {name}.", values)}`;
  const start = details.deleted ? t("{name} was deleted only in part. Items deleted: {count}.", values) : outcome;
  return details.inner ? `${start} ${quoted(`${name}/${details.inner}`)}: ${message}` : `${start} ${message}`;
}

/** Makes a change to the entry `name`. `outcome` is what to say if nothing has changed. */
async function change(name: string, outcome: string, action: () => Promise<unknown>): Promise<void> {
  await action().catch((failure: Failure) => {
    const stays = failure.reason === "lost" || Boolean(failure.details.deleted);
    toast(describe(name, outcome, failure), { kind: "error", stays });
  });
  if (isOpen.value) await refresh();
}

export function downloadEntry({ name }: Entry): Promise<void> {
  return attempt(t("{name} cannot be downloaded.", { name: quoted(name) }), async () => {
    const offer = await connection.ask("download", { path: within(folder.value, name) });
    await download(offer.address, offer.name);
  });
}

// Each action notes its folder before it asks, since a message's "Show" can open another one meanwhile.

export async function makeFolder(): Promise<void> {
  const parent = folder.value;
  const name = await askName(t("New folder"), t("Create"));
  if (!name) return;
  await change(name, t("The folder was not made."), async () => {
    if (name.includes("/")) throw new Failure("nameInvalid");
    await connection.ask("makeFolder", { path: within(parent, name) });
  });
}

export async function renameEntry({ name: old }: Entry): Promise<void> {
  const [path, values] = [within(folder.value, old), { name: quoted(old) }];
  const name = await askName(t("Rename {name}", values), t("Rename"), old);
  if (name) await change(old, t("{name} was not renamed.", values), () => connection.ask("rename", { path, name }));
}

function deletionQuestion({ name, kind, isLink }: Entry): [title: string, text: string] {
  const values = { name: quoted(name) };
  if (isLink) return [t("Delete the link?"), t("The link {name} will be deleted. What it leads to stays.", values)];
  return kind === "folder"
    ? [t("Delete the folder?"), t("{name} and all that it holds will be deleted for good.", values)]
    : [t("Delete the file?"), t("{name} will be deleted for good.", values)];
}

export async function deleteEntry(entry: Entry): Promise<void> {
  const { name, kind, isLink = false } = entry;
  const request = { path: within(folder.value, name), keepsFolder: kind !== "folder" || isLink };
  const yes = t("Delete");
  const [title, text] = deletionQuestion(entry);
  if ((await choose({ title, text, labels: [t("Cancel"), yes], risky: yes })) !== yes) return;
  await change(name, t("{name} was not deleted.", { name: quoted(name) }), () => connection.ask("delete", request));
}

export function pickAndUpload(what: "files" | "folder"): void {
  const target = folder.value;
  const input = Object.assign(document.createElement("input"), { type: "file", multiple: true });
  input.webkitdirectory = what === "folder";
  input.onchange = () =>
    attempt(t("Nothing was uploaded."), () => upload(target, pickedItems([...(input.files ?? [])])));
  input.click();
}
