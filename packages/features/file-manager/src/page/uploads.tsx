import { askBeforeLeaving, IconButton, t } from "@baseimage-gui/page";
import { signal } from "@preact/signals";
import { X } from "lucide-preact";
import type { JSX } from "preact";
import { formatSize, quoted, visible, within } from "./format.ts";
import type { Arrival } from "./landing.ts";
import type { Item } from "./sources.ts";
import { isOpen, refresh } from "./state.ts";
import { UploadJob } from "./upload-job.ts";
import { report } from "./upload-report.ts";

const jobs = signal<UploadJob[]>([]);
/** One job runs at a time, so that one question is open at a time. */
let queue = Promise.resolve();

askBeforeLeaving(() => jobs.value.length > 0);

function arrivalOf({ folder, uploaded, problems, isCancelled }: UploadJob, items: Item[]): Arrival | undefined {
  const files = new Set(uploaded);
  const paths = items
    .filter(({ path, file }) => !path.includes("/") && (!file || files.has(path)))
    .map(({ path }) => within(folder, path));
  return isCancelled || problems.length > 0 || paths.length === 0 ? undefined : { folderName: quoted(folder), paths };
}

function retire(job: UploadJob): void {
  if (!jobs.value.includes(job)) return;
  jobs.value = jobs.value.filter((other) => other !== job);
  report(job);
  if (isOpen.value) void refresh();
}

function cancel(job: UploadJob): void {
  job.cancel();
  if (job !== jobs.value[0]) retire(job);
}

export async function upload(folder: string, items: Item[]): Promise<Arrival | undefined> {
  if (items.length === 0) return undefined;
  const job = new UploadJob(folder, items);
  jobs.value = [...jobs.value, job];
  queue = queue.then(() => job.run()).then(() => retire(job));
  await queue;
  return arrivalOf(job, items);
}

function Progress({ job, isCard }: { job: UploadJob; isCard: boolean }): JSX.Element {
  const done = job.doneBytes.value;
  const amount = t("{done} of {total}", { done: formatSize(done), total: formatSize(job.totalBytes) });
  return (
    <div class={isCard ? "notice" : "upload"}>
      <strong translate={false}>{job.current.value}</strong>
      {!isCard && <IconButton label={t("Cancel the upload")} icon={X} onClick={() => cancel(job)} />}
      <p class="hint">{job === jobs.value[0] ? amount : t("Waiting…")}</p>
      <progress
        aria-label={t("Upload to {folder}", { folder: visible(job.folder) })}
        max={job.totalBytes || 1}
        value={done}
      />
      {/* On other cards, a cross only dismisses. */}
      {isCard && (
        <div class="row">
          <button type="button" class="button" onClick={() => cancel(job)}>
            {t("Cancel the upload")}
          </button>
        </div>
      )}
    </div>
  );
}

const progressOfAll = (isCard: boolean): JSX.Element[] =>
  jobs.value.map((job) => <Progress key={job} job={job} isCard={isCard} />);

/** In the dialog. */
export const Uploads = (): JSX.Element | null =>
  jobs.value.length === 0 ? null : <div class="uploads">{progressOfAll(false)}</div>;

/** While the dialog is shut. */
export const UploadCards = (): JSX.Element[] | null => (isOpen.value ? null : progressOfAll(true));
