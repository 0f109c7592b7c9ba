// Java, Tk and older programs print PostScript. Reading it takes an interpreter, which is too large for the layer.
import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { errorCode } from "@baseimage-gui/errors";
import { JOB_BYTES } from "../protocol.ts";
import { Refusal, tooLarge } from "../refusal.ts";

const GHOSTSCRIPT = "/usr/bin/gs";
/** It has limits of its own, since the web server watches and ends only the filter. */
const [SECONDS, MEMORY_KIB] = [40, 256 * 1024];

/** `size` is the paper, in points, for a document that names none. */
export function convertPostScript(document: Buffer, [width, height]: [number, number]): Buffer {
  if (!existsSync(GHOSTSCRIPT)) {
    const fix = 'Add the package "ghostscript" to the image, or convert the document to PDF first.';
    throw new Refusal("format", "The document is PostScript, which this printer reads only with Ghostscript.", fix);
  }
  const options = ["-q", "-dSAFER", "-dBATCH", "-dNOPAUSE", `-K${MEMORY_KIB}`, "-sstdout=%stderr"];
  const device = ["-sDEVICE=pdfwrite", `-dDEVICEWIDTHPOINTS=${width}`, `-dDEVICEHEIGHTPOINTS=${height}`];
  const command = [GHOSTSCRIPT, ...options, ...device, "-sOutputFile=-", "-"];
  const { status, stdout, stderr, error } = spawnSync(
    "/bin/sh",
    ["-c", `ulimit -t ${SECONDS}; exec "$@"`, "sh", ...command],
    {
      input: document,
      maxBuffer: JOB_BYTES,
      timeout: SECONDS * 1000,
      killSignal: "SIGKILL",
    },
  );
  if (errorCode(error) === "ENOBUFS") throw tooLarge();
  if (status === null)
    throw new Refusal("size", `Ghostscript did not finish in ${SECONDS} seconds.`, "Print fewer pages.");
  if (status !== 0) throw new Error(String(stderr).trim());
  return stdout;
}
