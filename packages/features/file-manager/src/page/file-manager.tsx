import { addLayer, Dialog, IconButton, loadStyles, plural, Sentence, t } from "@baseimage-gui/page";
import { ChevronRight, FolderPlus, FolderUp, HardDrive, RefreshCw, Upload } from "lucide-preact";
import { Fragment, type JSX } from "preact";
import { makeFolder, pickAndUpload } from "./actions.ts";
import { DropHint } from "./drop.tsx";
import { EntryTable } from "./entry-table.tsx";
import styles from "./files.css?url";
import { quoted, visible } from "./format.ts";
import { opening } from "./open.ts";
import * as state from "./state.ts";
import { Uploads } from "./uploads.tsx";

const { enter, filter, folder, isLoading, isOpen, isWritable, problem, shownEntries } = state;

function Trail(): JSX.Element {
  const names = folder.value.split("/").filter(Boolean);
  return (
    <nav class="trail" aria-label={t("Folder")}>
      <IconButton label={t("Top folder")} icon={HardDrive} onClick={() => enter("/")} />
      {names.map((name, at) => (
        <Fragment key={at}>
          <ChevronRight size={14} />
          <button type="button" translate={false} onClick={() => enter(`/${names.slice(0, at + 1).join("/")}`)}>
            {visible(name)}
          </button>
        </Fragment>
      ))}
    </nav>
  );
}

function note(): string {
  if (shownEntries.value.length > 0) return "";
  if (problem.value) return problem.value;
  if (isLoading.value) return t("Loading…");
  return filter.value ? t("No name matches.") : t("This folder is empty.");
}

function FileManager({ onClose }: { onClose(): void }): JSX.Element {
  const disabled = !isWritable.value;
  const items = plural(shownEntries.value.length, "{count} item", "{count} items");
  const summary = !isLoading.value && !problem.value && (disabled ? t("{items}, read-only", { items }) : items);
  const setFilter = ({ currentTarget }: { currentTarget: HTMLInputElement }): void => {
    filter.value = currentTarget.value;
  };
  const actions = (
    <>
      <button type="button" class="button primary" disabled={disabled} onClick={() => pickAndUpload("files")}>
        <Upload size={16} />
        {t("Upload files")}
      </button>
      <IconButton
        label={t("Upload a folder")}
        icon={FolderUp}
        disabled={disabled}
        onClick={() => pickAndUpload("folder")}
      />
      <IconButton label={t("New folder")} icon={FolderPlus} disabled={disabled} onClick={makeFolder} />
      <IconButton label={t("Refresh")} icon={RefreshCw} onClick={state.refresh} />
    </>
  );
  return (
    <Dialog title={t("Files")} size="large" onClose={onClose} actions={actions}>
      <div class="row files-bar">
        <Trail />
        <input
          type="search"
          class="field"
          aria-label={t("Filter")}
          placeholder={t("Filter")}
          value={filter.value}
          onInput={setFilter}
        />
      </div>
      <EntryTable key={folder.value} note={note()} onOpened={onClose} />
      <Uploads />
      <p class="hint files-status" role="status">
        {opening.value === undefined ? (
          summary
        ) : (
          <Sentence text={t("Opening {name}…", { name: quoted(opening.value) })} />
        )}
      </p>
      <DropHint text={t("Drop to upload to {folder}", { folder: quoted(folder.value) })} />
    </Dialog>
  );
}

/** Without a path, it opens where it was left, and at first where dropped files go. */
export async function openFileManager(path = folder.value): Promise<void> {
  await loadStyles(styles);
  enter(path);
  if (isOpen.value) return;
  isOpen.value = true;
  let isClosed = false;
  const close = (): void => {
    // A file may open after this dialog has been closed, and another opened.
    if (isClosed) return;
    isClosed = true;
    remove();
    state.leave();
  };
  const remove = addLayer(() => <FileManager onClose={close} />);
}
