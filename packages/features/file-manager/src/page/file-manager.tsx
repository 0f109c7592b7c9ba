import { addLayer, Dialog, IconButton, loadStyles } from "@baseimage-gui/page";
import { ChevronRight, FolderPlus, FolderUp, HardDrive, RefreshCw, Upload } from "lucide-preact";
import { Fragment, type JSX } from "preact";
import { makeFolder, pickAndUpload } from "./actions.ts";
import { DropHint } from "./drop.tsx";
import { EntryTable } from "./entry-table.tsx";
import styles from "./files.css?url";
import { count, visible } from "./format.ts";
import * as state from "./state.ts";
import { Uploads } from "./uploads.tsx";

const { enter, filter, folder, isLoading, isOpen, isWritable, problem, shownEntries } = state;

function Trail(): JSX.Element {
  const names = folder.value.split("/").filter(Boolean);
  return (
    <nav class="trail" aria-label="Folder">
      <IconButton label="Top folder" icon={HardDrive} onClick={() => enter("/")} />
      {names.map((name, at) => (
        <Fragment key={at}>
          <ChevronRight size={14} />
          <button type="button" onClick={() => enter(`/${names.slice(0, at + 1).join("/")}`)}>
            {visible(name)}
          </button>
        </Fragment>
      ))}
    </nav>
  );
}

function note(): string {
  if (shownEntries.value.length > 0) return "";
  if (isLoading.value) return "Loading…";
  return problem.value || (filter.value ? "No name matches." : "This folder is empty.");
}

function FileManager({ onClose }: { onClose(): void }): JSX.Element {
  const disabled = !isWritable.value;
  const setFilter = ({ currentTarget }: { currentTarget: HTMLInputElement }): void => {
    filter.value = currentTarget.value;
  };
  const actions = (
    <>
      <button type="button" class="button primary" disabled={disabled} onClick={() => pickAndUpload("files")}>
        <Upload size={16} />
        Upload files
      </button>
      <IconButton label="Upload a folder" icon={FolderUp} disabled={disabled} onClick={() => pickAndUpload("folder")} />
      <IconButton label="New folder" icon={FolderPlus} disabled={disabled} onClick={makeFolder} />
      <IconButton label="Refresh" icon={RefreshCw} onClick={state.refresh} />
    </>
  );
  return (
    <Dialog title="Files" size="large" onClose={onClose} actions={actions}>
      <div class="row files-bar">
        <Trail />
        <input
          type="search"
          class="field"
          aria-label="Filter"
          placeholder="Filter"
          value={filter.value}
          onInput={setFilter}
        />
      </div>
      <EntryTable key={folder.value} note={note()} />
      <Uploads />
      <p class="hint files-status" role="status">
        {!isLoading.value && `${count(shownEntries.value.length, "item")}${disabled ? ", read-only" : ""}`}
      </p>
      <DropHint text={`Drop to upload to ${visible(folder.value)}`} />
    </Dialog>
  );
}

/** Without a path, it opens where it was left, and at first where dropped files go. */
export async function openFileManager(path = folder.value): Promise<void> {
  await loadStyles(styles);
  // If this fails, so does the listing, which says why.
  enter(path || (await state.connection.ask("home", {}).catch(() => undefined))?.path || "/");
  if (isOpen.value) return;
  isOpen.value = true;
  const close = (): void => {
    remove();
    state.leave();
  };
  const remove = addLayer(() => <FileManager onClose={close} />);
}
