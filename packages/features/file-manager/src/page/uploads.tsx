import { IconButton, plural, t, toast } from "@baseimage-gui/page";
import { signal } from "@preact/signals";
import { X } from "lucide-preact";
import type { JSX } from "preact";
import { formatSize, quoted, visible, within } from "./format.ts";
import type { Arrival } from "./landing.ts";
import { showFolder } from "./show-folder.ts";
import type { Item } from "./sources.ts";
import { isOpen, refresh } from "./state.ts";
import { UploadJob } from "./upload-job.ts";

const jobs = signal<UploadJob[]>([]);
/** One job runs at a time, so that one question is open at a time. */
let queue = Promise.resolve();

function report({ folder, uploaded, problems, skipped, isCancelled, fileCount }: UploadJob): void {
  const values = { name: quoted(uploaded[0] ?? ""), folder: quoted(folder) };
  const missing = fileCount - uploaded.length - skipped;
  const hasResult = uploaded.length > 0 || (fileCount === 0 && problems.length === 0);
  const sentences = [
    isCancelled && t("The upload was cancelled."),
    hasResult &&
      (uploaded.length === 1
        ? t("Uploaded {name} to {folder}.", values)
        : plural(uploaded.length, "Uploaded {count} file to {folder}.", "Uploaded {count} files to {folder}.", values)),
    skipped > 0 && !isCancelled && plural(skipped, "Skipped {count} file.", "Skipped {count} files."),
    problems.length > 0 && plural(missing, "{count} file did not arrive.", "{count} files did not arrive."),
    problems[0],
  ];
  const text = sentences.filter(Boolean).join(" ");
  if (problems.length > 0) return void toast(text, { kind: "error", stays: true });
  const run = (): void => showFolder(folder);
  toast(text, hasResult && !isOpen.value ? { action: { label: t("Show"), run } } : {});
}

const warnOfLeaving = (event: Event): void => event.preventDefault();

function arrivalOf({ folder, uploaded, problems, isCancelled }: UploadJob, items: Item[]): Arrival | undefined {
  const files = new Set(uploaded);
  const paths = items
    .filter(({ path, file }) => !path.includes("/") && (!file || files.has(path)))
    .map(({ path }) => within(folder, path));
  return isCancelled || problems.length > 0 || paths.length === 0 ? undefined : { folderName: quoted(folder), paths };
}

export async function upload(folder: string, items: Item[]): Promise<Arrival | undefined> {
  if (items.length === 0) return undefined;
  const job = new UploadJob(folder, items);
  jobs.value = [...jobs.value, job];
  addEventListener("beforeunload", warnOfLeaving);
  queue = queue.then(async () => {
    await job.run();
    jobs.value = jobs.value.filter((other) => other !== job);
    if (jobs.value.length === 0) removeEventListener("beforeunload", warnOfLeaving);
    report(job);
    if (isOpen.value) void refresh();
  });
  await queue;
  return arrivalOf(job, items);
}

function Progress({ job }: { job: UploadJob }): JSX.Element {
  const done = job.doneBytes.value;
  return (
    <div class="upload">
      <span translate={!job.current.value}>{job.current.value || t("Waiting…")}</span>
      <span class="hint">{t("{done} of {total}", { done: formatSize(done), total: formatSize(job.totalBytes) })}</span>
      <IconButton label={t("Cancel the upload")} icon={X} onClick={() => job.cancel()} />
      <progress
        aria-label={t("Upload to {folder}", { folder: visible(job.folder) })}
        max={job.totalBytes || 1}
        value={done}
      />
    </div>
  );
}

export function Uploads({ floats = false }: { floats?: boolean }): JSX.Element | null {
  if (jobs.value.length === 0) return null;
  return (
    <div class={floats ? "uploads floating" : "uploads"}>
      {jobs.value.map((job) => (
        <Progress key={job} job={job} />
      ))}
    </div>
  );
}
