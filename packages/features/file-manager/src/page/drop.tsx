import { addCard, addLayer, loadStyles, Sentence, t, viewOnly } from "@baseimage-gui/page";
import { signal } from "@preact/signals";
import { Upload } from "lucide-preact";
import type { JSX } from "preact";
import { attempt } from "./actions.ts";
import styles from "./files.css?url";
import { announceDrop } from "./landing.ts";
import { Failure } from "./reasons.ts";
import { droppedItems } from "./sources.ts";
import { connection, folder, isOpen } from "./state.ts";
import { UploadCards, upload } from "./uploads.tsx";

/** How many elements a drag has entered and not yet left. */
const depth = signal(0);

export function DropHint({ text }: { text: string }): JSX.Element | null {
  if (depth.value <= 0) return null;
  return (
    <div class="drop-hint">
      <span class="row">
        <Upload size={20} />
        <span>
          <Sentence text={text} />
        </span>
      </span>
    </div>
  );
}

const OverDesktop = (): JSX.Element | null => (isOpen.value ? null : <DropHint text={t("Drop to upload")} />);

async function targetFolder(): Promise<string> {
  const path = (isOpen.value && folder.value) || (await connection.ask("home", {})).path;
  if (path) return path;
  throw new Failure("noHome");
}

function onDrag(event: DragEvent): void {
  const { type, dataTransfer } = event;
  if (!dataTransfer?.types.includes("Files")) return;
  // Otherwise the browser would leave the desktop to show the file.
  event.preventDefault();
  const accepts = isOpen.value || !viewOnly.value;
  dataTransfer.dropEffect = accepts ? "copy" : "none";
  if (!accepts) return;
  if (type === "dragenter") depth.value++;
  if (type === "dragleave") depth.value = Math.max(depth.value - 1, 0);
  if (type !== "drop") return;
  depth.value = 0;
  const arrival = Promise.all([targetFolder(), droppedItems(dataTransfer)]).then((what) => upload(...what));
  void attempt(t("Nothing was uploaded."), () => arrival);
  if (!isOpen.value)
    announceDrop(
      event,
      arrival.catch(() => undefined),
    );
}

export async function acceptDrops(): Promise<void> {
  for (const name of ["dragenter", "dragover", "dragleave", "drop"] as const) addEventListener(name, onDrag, true);
  await loadStyles(styles);
  addLayer(OverDesktop);
  addCard(UploadCards);
}
