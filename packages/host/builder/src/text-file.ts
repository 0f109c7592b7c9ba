import { readFileSync, statSync } from "node:fs";
import { ExplainedError } from "@baseimage-gui/errors";

const LIMIT_BYTES = 1024 * 1024;

/** A user's file, in whichever Unicode encoding its byte-order mark names. */
export function readText(file: string): string {
  if (statSync(file).size > LIMIT_BYTES) {
    throw new ExplainedError({
      what: `${file} is larger than 1 MiB.`,
      consequence: "It was not read.",
      fix: "Check that it is the right file.",
    });
  }
  const bytes = readFileSync(file);
  return new TextDecoder({ fffe: "utf-16le", feff: "utf-16be" }[bytes.toString("hex", 0, 2)]).decode(bytes);
}
