import { StringDecoder } from "node:string_decoder";

/** Longer lines come in pieces, so that output without line ends cannot fill memory. */
export const LINE_LIMIT = 16 * 1024;

/** Turns a program's output into lines. A carriage return ends one too, as progress bars use it. */
export class LineSplitter {
  private readonly decoder = new StringDecoder();
  private pending = "";
  private afterReturn = false;

  push(bytes: Uint8Array): string[] {
    let text = this.decoder.write(bytes);
    if (text === "") return [];
    const endsInReturn = text.endsWith("\r");
    if (this.afterReturn && text.startsWith("\n")) text = text.slice(1);
    this.afterReturn = endsInReturn;

    const parts = (this.pending + text).split(/\r\n|\r|\n/);
    const lines: string[] = [];
    for (const [index, part] of parts.entries()) {
      let rest = part;
      for (; rest.length > LINE_LIMIT; rest = rest.slice(LINE_LIMIT)) lines.push(rest.slice(0, LINE_LIMIT));
      if (index < parts.length - 1) lines.push(rest);
      else this.pending = rest;
    }
    return lines;
  }

  /** The last line, if it had no end. */
  flush(): string[] {
    const rest = this.pending + this.decoder.end();
    this.pending = "";
    return rest === "" ? [] : [rest];
  }
}
