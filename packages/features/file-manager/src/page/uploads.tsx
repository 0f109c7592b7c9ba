import { IconButton, toast } from "@baseimage-gui/page";
import { signal } from "@preact/signals";
import { X } from "lucide-preact";
import type { JSX } from "preact";
import { count, formatSize, visible } from "./format.ts";
import { showFolder } from "./show-folder.ts";
import type { Item } from "./sources.ts";
import { isOpen, refresh } from "./state.ts";
import { UploadJob } from "./upload-job.ts";

const jobs = signal<UploadJob[]>([]);
/** One job runs at a time, so that one question is open at a time. */
let queue = Promise.resolve();

function report({ folder, uploaded, problems, skipped, isCancelled, fileCount }: UploadJob): void {
  const what = uploaded.length === 1 ? visible(uploaded[0] as string) : count(uploaded.length, "file");
  const hasResult = uploaded.length > 0 || (fileCount === 0 && problems.length === 0);
  const sentences = [
    isCancelled && "The upload was cancelled.",
    hasResult && `Uploaded ${what} to ${visible(folder)}.`,
    skipped > 0 && !isCancelled && `Skipped ${count(skipped, "file")}.`,
    problems.length > 0 && `${count(fileCount - uploaded.length - skipped, "file")} did not arrive. ${problems[0]}`,
  ];
  const text = sentences.filter(Boolean).join(" ");
  if (problems.length > 0) return void toast(text, { kind: "error", stays: true });
  const run = (): void => showFolder(folder);
  toast(text, hasResult && !isOpen.value ? { action: { label: "Show", run } } : {});
}

const warnOfLeaving = (event: Event): void => event.preventDefault();

export function upload(folder: string, items: Item[]): void {
  if (items.length === 0) return;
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
}

function Progress({ job }: { job: UploadJob }): JSX.Element {
  const done = job.doneBytes.value;
  return (
    <div class="upload">
      <span>{job.current.value || "Waiting…"}</span>
      <span class="hint">{`${formatSize(done)} of ${formatSize(job.totalBytes)}`}</span>
      <IconButton label="Cancel the upload" icon={X} onClick={() => job.cancel()} />
      <progress aria-label={`Upload to ${visible(job.folder)}`} max={job.totalBytes || 1} value={done} />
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
