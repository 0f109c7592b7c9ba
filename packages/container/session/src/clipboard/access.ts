import type { ClipboardDirection, ClipboardWay } from "@baseimage-gui/settings";
import type { Desktop } from "../desktop.ts";
import { forbidden } from "../errors.ts";
import type { Content } from "./clipboard-reader.ts";

const FORBIDDEN = { in: "Nothing may be put into", out: "Nothing may be taken from" };

/** The clipboard for viewers and programs, under the operator's rule and the X server's own switches. */
export class ClipboardAccess {
  readonly #desktop: Desktop;
  readonly #rule: ClipboardDirection;

  constructor(desktop: Desktop, rule: ClipboardDirection) {
    this.#desktop = desktop;
    this.#rule = rule;
  }

  allows(way: ClipboardWay): boolean {
    return this.#rule === "both" || this.#rule === way;
  }

  check(way: ClipboardWay): void {
    if (this.allows(way)) return;
    throw forbidden(`${FORBIDDEN[way]} the container's clipboard, because CLIPBOARD_DIRECTION is ${this.#rule}.`);
  }

  async read(): Promise<Content | undefined> {
    this.check("out");
    return (await this.#desktop.requireSwitch("SendCutText")).readClipboard();
  }

  /** All pages but `cause` are told. */
  async write(content: Content, cause?: unknown): Promise<void> {
    this.check("in");
    await (await this.#desktop.requireSwitch("AcceptCutText")).writeClipboard(content);
    this.#desktop.emit(
      "notice",
      { type: "clipboard", change: content.bytes.length > 0 ? "written" : "cleared" },
      cause,
    );
  }
}
