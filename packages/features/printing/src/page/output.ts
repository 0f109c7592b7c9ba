import { focusScreen, follow, t, toast } from "@baseimage-gui/page";

const NAME_LENGTH = 80;
/** A download may still be reading the file, or be waiting for the user's choice of a folder. */
const SAVE_MS = 10 * 60_000;
/** Browsers load no PDF viewer into a frame that has no box. */
const FRAME_STYLE = "position: fixed; top: 0; left: 0; width: 1px; height: 1px; border: 0; visibility: hidden";

/** Every browser there prints only the first page of a framed PDF. An iPad poses as a Mac, but no Mac has touch. */
const isIos =
  /iPhone|iPad|iPod/.test(navigator.userAgent) ||
  (/Macintosh/.test(navigator.userAgent) && navigator.maxTouchPoints > 0);
/** The share sheet has Print, but only secure pages may open it. */
const printsByShareSheet =
  isIos && navigator.canShare?.({ files: [new File(["%PDF-"], "job.pdf", { type: "application/pdf" })] }) === true;
export const printsInTab = isIos && !printsByShareSheet;
/** Android's browsers show no PDF inside a page. */
export const canPrint = isIos || navigator.pdfViewerEnabled;

const fileName = (title: string): string => `${[...title.replace(/\.pdf$/i, "")].slice(0, NAME_LENGTH).join("")}.pdf`;

export function save(pdf: Blob, title: string): void {
  const href = URL.createObjectURL(pdf);
  follow({ href, download: fileName(title) });
  setTimeout(() => URL.revokeObjectURL(href), SAVE_MS);
}

const reportFailure = (): void =>
  void toast(t("The browser would not open the PDF for printing. Save it, and print the file."), { kind: "error" });

/** With `noopener`, a blocked tab would go unnoticed. The PDF cannot reach its opener. */
function openTab(address: string): void {
  if (!open(address)) reportFailure();
}

function printInFrame(address: string, title: string): HTMLIFrameElement {
  const frame = Object.assign(document.createElement("iframe"), { src: address, title, className: "print-frame" });
  frame.style.cssText = FRAME_STYLE;
  frame.onload = () => {
    try {
      frame.contentWindow?.print();
      focusScreen();
    } catch {
      // Some browsers keep their PDF viewer out of a page's reach.
      openTab(address);
    }
  };
  return document.body.appendChild(frame);
}

async function share(file: File): Promise<void> {
  try {
    await navigator.share({ files: [file] });
  } catch (error) {
    if ((error as Error).name !== "AbortError") reportFailure();
  }
}

let last: { address: string; frame?: HTMLIFrameElement } | undefined;

/** Leads to the browser's print dialog. No event says reliably when that is done, so its PDF stays until the next. */
export function print(pdf: Blob, title: string): void {
  if (printsByShareSheet) return void share(new File([pdf], fileName(title), pdf));
  last?.frame?.remove();
  if (last) URL.revokeObjectURL(last.address);
  last = { address: URL.createObjectURL(pdf) };
  if (printsInTab) openTab(last.address);
  else last.frame = printInFrame(last.address, title);
}
