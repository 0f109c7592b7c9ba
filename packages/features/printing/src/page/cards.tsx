import { addLayer, focusScreen, IconButton, loadStyles, reportLoadFailure, t } from "@baseimage-gui/page";
import { type Signal, signal } from "@preact/signals";
import { Download, Printer, X } from "lucide-preact";
import type { JSX } from "preact";
import styles from "./cards.css?url";
import { canPrint, print, save } from "./output.ts";

const MOST_JOBS = 100;
/** A download or a print dialog may still be reading a job that has been dismissed. */
const LINGER_MS = 60_000;

export interface Job {
  key: number;
  title: string;
  bytes: number;
  received: Signal<number>;
  /** Of the PDF, once all of it is here. */
  address: Signal<string | undefined>;
}

/** The newest comes first. */
const jobs = signal<Job[]>([]);
let lastKey = 0;

export function removeJob(job: Job): void {
  jobs.value = jobs.value.filter((each) => each !== job);
  setTimeout(() => URL.revokeObjectURL(job.address.value ?? ""), LINGER_MS);
}

export function addJob(title: string, bytes: number): Job {
  const job: Job = { key: ++lastKey, title, bytes, received: signal(0), address: signal(undefined) };
  jobs.value = [job, ...jobs.value];
  for (const old of jobs.value.slice(MOST_JOBS)) removeJob(old);
  return job;
}

/** It stays after a click, since the browser does not say whether its own dialog was canceled. */
function Card({ job }: { job: Job }): JSX.Element {
  const { title, bytes, received } = job;
  const address = job.address.value;
  const button = (label: string, Icon: typeof Printer, isPrimary: boolean, act: () => void): JSX.Element => (
    <button
      type="button"
      class={isPrimary ? "button primary" : "button"}
      onClick={() => {
        act();
        focusScreen();
      }}
    >
      <Icon size={16} aria-hidden="true" />
      {label}
    </button>
  );
  const dismiss = (): void => {
    removeJob(job);
    focusScreen();
  };
  return (
    <div class="print-job">
      <strong translate={false}>{title}</strong>
      {address && <IconButton label={t("Dismiss")} icon={X} onClick={dismiss} />}
      {address ? (
        <div class="row">
          {canPrint && button(t("Print"), Printer, true, () => print(address, title))}
          {button(t("Save as PDF"), Download, !canPrint, () => save(address, title))}
        </div>
      ) : (
        <progress max={bytes} value={received.value} aria-label={t("Receiving a print job")} />
      )}
    </div>
  );
}

function Cards(): JSX.Element {
  return (
    <div class="print-jobs" role="log" aria-label={t("Print jobs")}>
      {jobs.value.map((job) => (
        <Card key={job.key} job={job} />
      ))}
    </div>
  );
}

// The server has handed the jobs over, so they are shown even without their styles.
void loadStyles(styles)
  .catch(reportLoadFailure)
  .then(() => addLayer(Cards));
