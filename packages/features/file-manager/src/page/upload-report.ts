import { plural, t, toast } from "@baseimage-gui/page";
import { quoted } from "./format.ts";
import { showFolder } from "./show-folder.ts";
import { isOpen } from "./state.ts";
import type { UploadJob } from "./upload-job.ts";

const PROBLEMS_SHOWN = 3;

/** Says what has become of each file of a job that is over. */
export function report(job: UploadJob): void {
  const { folder, uploaded, problems, skipped, unconfirmed, isCancelled, fileCount } = job;
  const values = { name: quoted(uploaded[0] ?? ""), folder: quoted(folder) };
  const missing = fileCount - uploaded.length - skipped - (unconfirmed ? 1 : 0);
  const hasProblem = problems.length > 0 || unconfirmed !== undefined;
  const hasResult = uploaded.length > 0 || (fileCount === 0 && !hasProblem && !isCancelled);
  // The last one may be what ended the job.
  const shown = problems.filter((_, at) => at < PROBLEMS_SHOWN - 1 || at === problems.length - 1);
  const sentences = [
    isCancelled && t("The upload was cancelled."),
    hasResult &&
      (uploaded.length === 1
        ? t("Uploaded {name} to {folder}.", values)
        : plural(uploaded.length, "Uploaded {count} file to {folder}.", "Uploaded {count} files to {folder}.", values)),
    skipped > 0 && plural(skipped, "Skipped {count} file.", "Skipped {count} files."),
    hasProblem && missing > 0 && plural(missing, "{count} file did not arrive.", "{count} files did not arrive."),
    ...shown.map(({ path, failure }) => `${quoted(path)}: ${failure.message}`),
    unconfirmed && t("Check what has become of {name}.", { name: quoted(unconfirmed) }),
  ];
  const text = sentences.filter(Boolean).join(" ");
  if (hasProblem) return void toast(text, { kind: "error", stays: true });
  const run = (): void => showFolder(folder);
  toast(text, hasResult && !isOpen.value ? { action: { label: t("Show"), run } } : {});
}
