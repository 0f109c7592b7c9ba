import { posix } from "node:path";
import { CUPS, marksIn, type Script } from "./program.ts";

const MARKS = { PrintOperation: CUPS, QPrintDialog: CUPS, QPrintPreviewDialog: CUPS, "wx.Printout": CUPS };

export const isScript = (bytes: Buffer): boolean => /^(\xef\xbb\xbf)?#!/.test(bytes.toString("latin1", 0, 5));

export function readScript(bytes: Buffer): Script {
  const text = new TextDecoder().decode(bytes);
  const words = /^#!(.*)/.exec(text)?.[1]?.trim().split(/\s+/) ?? [];
  const isThroughEnv = posix.basename(words[0] ?? "") === "env";
  return {
    format: "script",
    interpreter: isThroughEnv ? words.slice(1).filter((word) => !/^-|=/.test(word)) : words,
    text,
    isFromWindows: /^\xef\xbb\xbf|\r\n/.test(bytes.toString("latin1")),
    loads: marksIn(text, MARKS),
    translates: /gettext|QTranslator/.test(text),
    callsLpr: /\blpr\b/.test(text),
    isCutOff: false,
  };
}
