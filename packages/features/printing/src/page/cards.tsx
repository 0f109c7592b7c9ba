import { IconButton, t } from "@baseimage-gui/page";
import { Download, Printer, X } from "lucide-preact";
import type { JSX } from "preact";
import { isOnlyCopy, type Job, jobs, settle } from "./inbox.ts";
import { canPrint, print, printsInTab, save } from "./output.ts";

/** Printing leaves the job as it is, since the browser does not say whether its dialog was canceled. */
function Actions({ job, pdf }: { job: Job; pdf: Blob }): JSX.Element {
  const onSave = (): void => {
    save(pdf, job.title);
    settle({ key: job.key, isSaved: true });
  };
  return (
    <>
      {isOnlyCopy(job) && <p>{t("This page has the only copy. Save it before you reload or leave.")}</p>}
      {printsInTab && <p>{t("Print opens the PDF in a new tab. There, choose Share and then Print.")}</p>}
      <div class="row">
        {canPrint && (
          <button type="button" class="button primary" onClick={() => print(pdf, job.title)}>
            <Printer size={16} aria-hidden="true" />
            {t("Print")}
          </button>
        )}
        <button type="button" class={canPrint ? "button" : "button primary"} onClick={onSave}>
          <Download size={16} aria-hidden="true" />
          {t("Save as PDF")}
        </button>
      </div>
    </>
  );
}

export function Cards(): JSX.Element {
  return (
    <div class="notice-group" role="log" aria-label={t("Print jobs")}>
      {jobs.value.map((job) => (
        <div key={job.key} class="notice print-job">
          <strong translate={false}>{job.title}</strong>
          <IconButton label={t("Dismiss")} icon={X} onClick={() => settle({ key: job.key, isSaved: false })} />
          {job.pdf ? (
            <Actions job={job} pdf={job.pdf} />
          ) : (
            <progress max={job.bytes} value={job.received} aria-label={t("Receiving a print job")} />
          )}
        </div>
      ))}
    </div>
  );
}
