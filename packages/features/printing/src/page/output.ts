import { focusScreen, follow, openInNewTab } from "@baseimage-gui/page";

const NAME_LENGTH = 80;

/** Browsers on phones show no PDF inside a page. */
export const canPrint = navigator.pdfViewerEnabled;

export function save(address: string, title: string): void {
  const name = [...title.replace(/\.pdf$/i, "")].slice(0, NAME_LENGTH).join("");
  follow({ href: address, download: `${name}.pdf` });
}

let frame: HTMLIFrameElement | undefined;

/** Opens the browser's print dialog. No event says reliably when that is done, so the frame stays until the next. */
export function print(address: string, title: string): void {
  frame?.remove();
  const own = Object.assign(document.createElement("iframe"), { src: address, title, className: "print-frame" });
  own.onload = () => {
    try {
      own.contentWindow?.print();
      focusScreen();
    } catch {
      // Some browsers keep their PDF viewer out of a page's reach.
      openInNewTab(address);
    }
  };
  frame = document.body.appendChild(own);
}
