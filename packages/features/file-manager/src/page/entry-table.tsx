import { IconButton, t, webData } from "@baseimage-gui/page";
import { batch, useSignal } from "@preact/signals";
import {
  AppWindow,
  ArrowDown,
  ArrowUp,
  Download,
  File,
  FileSymlink,
  FileX,
  Folder,
  FolderSymlink,
  Pencil,
  Trash2,
} from "lucide-preact";
import type { JSX } from "preact";
import { useEffect, useRef } from "preact/hooks";
import type { Entry } from "../protocol.ts";
import { deleteEntry, downloadEntry, renameEntry } from "./actions.ts";
import { formatDate, formatSize, visible, within } from "./format.ts";
import { canOpen, openEntry } from "./open.ts";
import { type Column, enter, folder, isDescending, isWritable, shownEntries, sortColumn } from "./state.ts";

/** As in files.css. */
const ROW_PIXELS = 42;
/** Only the rows in view, and a few around them, are in the document. */
const ROWS_BEFORE = 10;
const ROWS_DRAWN = 45;
/** Firefox makes no element taller than 17.8 million pixels. The filter finds the rest. */
const ROW_LIMIT = 400_000;

const ICONS = { folder: Folder, file: File, other: FileX };
const LINK_ICONS = { folder: FolderSymlink, file: FileSymlink, other: FileX };

function Heading({ column, label }: { column: Column; label: string }): JSX.Element {
  const isSorted = sortColumn.value === column;
  const Arrow = isDescending.value ? ArrowDown : ArrowUp;
  const order = isDescending.value ? "descending" : "ascending";
  const sort = (): void =>
    batch(() => {
      isDescending.value = isSorted && !isDescending.value;
      sortColumn.value = column;
    });
  return (
    <th class={column} aria-sort={isSorted ? order : undefined}>
      <button type="button" data-repeats onClick={sort}>
        {label}
        {isSorted && <Arrow size={14} />}
      </button>
    </th>
  );
}

function Row({ entry, index, onOpened }: { entry: Entry; index: number; onOpened(): void }): JSX.Element {
  const { kind } = entry;
  const [Icon, name] = [(entry.isLink ? LINK_ICONS : ICONS)[kind], visible(entry.name)];
  const open = (): unknown => (kind === "folder" ? enter(within(folder.value, entry.name)) : downloadEntry(entry));
  return (
    <tr aria-rowindex={index + 2} translate={false}>
      <td class="name">
        <button type="button" class={kind} title={name} disabled={kind === "other"} onClick={open}>
          <Icon size={18} />
          <span>{name}</span>
        </button>
      </td>
      <td class="size">{kind === "file" && formatSize(entry.size)}</td>
      <td class="modified">{formatDate(entry.modified)}</td>
      <td class="actions">
        {kind === "file" && canOpen.value && (
          <IconButton
            label={t("Open {name} in {application}", { name, application: webData().applicationName })}
            icon={AppWindow}
            onClick={() => openEntry(entry, onOpened)}
          />
        )}
        {kind !== "other" && (
          <IconButton label={t("Download {name}", { name })} icon={Download} onClick={() => downloadEntry(entry)} />
        )}
        {isWritable.value && (
          <IconButton label={t("Rename {name}", { name })} icon={Pencil} onClick={() => renameEntry(entry)} />
        )}
        {isWritable.value && (
          <IconButton label={t("Delete {name}", { name })} icon={Trash2} onClick={() => deleteEntry(entry)} />
        )}
      </td>
    </tr>
  );
}

export function EntryTable({ note, onOpened }: { note: string; onOpened(): void }): JSX.Element {
  const topRow = useSignal(0);
  const list = useRef<HTMLDivElement>(null);
  // Each folder gets a new table. From here the arrow keys scroll it, and Tab leads into it.
  useEffect(() => list.current?.focus(), []);
  const entries = shownEntries.value;
  const total = Math.min(entries.length, ROW_LIMIT);
  const first = Math.max(0, Math.min(topRow.value - ROWS_BEFORE, total - ROWS_DRAWN));
  const onScroll = ({ currentTarget }: { currentTarget: HTMLElement }): void => {
    topRow.value = Math.floor(currentTarget.scrollTop / ROW_PIXELS);
  };
  return (
    <div ref={list} class={canOpen.value ? "entries with-open" : "entries"} tabIndex={-1} onScroll={onScroll}>
      <table aria-label={t("Entries")} aria-rowcount={total + 1}>
        <thead>
          <tr>
            <Heading column="name" label={t("Name")} />
            <Heading column="size" label={t("Size")} />
            <Heading column="modified" label={t("Modified")} />
            <th class="actions">
              <span class="unseen">{t("Actions")}</span>
            </th>
          </tr>
        </thead>
        <tbody style={{ height: `${total * ROW_PIXELS}px`, paddingTop: `${first * ROW_PIXELS}px` }}>
          {entries.slice(first, first + ROWS_DRAWN).map((entry, at) => (
            <Row key={entry.name} entry={entry} index={first + at} onOpened={onOpened} />
          ))}
        </tbody>
      </table>
      {note && <p class="entries-note">{note}</p>}
    </div>
  );
}
