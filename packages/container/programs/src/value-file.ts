import { ExplainedError } from "@baseimage-gui/errors";
import { decodeText, readTextFile, TEXT_FILE_LIMIT } from "@baseimage-gui/files";
import { runScript, type ScriptOptions } from "./run.ts";
import { isElf, isExecutable, parseScriptHead, readBytes } from "./script-file.ts";

export interface ValueReading {
  text: string;
  /** The program's status; 0 for a plain file. */
  status: number;
}

/** On some mounts every file is executable, so the bit counts only on a file that starts like a program. */
export function isProgram(path: string): boolean {
  if (!isExecutable(path)) return false;
  try {
    const head = readBytes(path);
    return isElf(head) || parseScriptHead(head).interpreter !== undefined;
  } catch {
    return true;
  }
}

async function readProgramOutput(path: string, args: string[], options: ScriptOptions): Promise<ValueReading> {
  const chunks: Buffer[] = [];
  let size = 0;
  const tooMuch = new AbortController();
  const status = await runScript(path, args, {
    ...options,
    signal: options.signal ? AbortSignal.any([options.signal, tooMuch.signal]) : tooMuch.signal,
    onBytes(bytes) {
      size += bytes.length;
      if (size > TEXT_FILE_LIMIT) tooMuch.abort();
      else chunks.push(bytes);
    },
  });
  const text = tooMuch.signal.aborted ? undefined : decodeText(Buffer.concat(chunks));
  if (text !== undefined) return { text, status };
  throw new ExplainedError({
    what: `${path} printed ${tooMuch.signal.aborted ? `more than ${TEXT_FILE_LIMIT} bytes` : "something that is not UTF-8 text"}.`,
    consequence: options.consequence,
    fix: "Print only the value, and send anything else to standard error.",
  });
}

/** A file that holds a value, or a program that prints one. Undefined if there is no such file. */
export async function readValueFile(
  path: string,
  options: ScriptOptions,
  args: string[] = [],
): Promise<ValueReading | undefined> {
  if (isProgram(path)) return readProgramOutput(path, args, options);
  const text = readTextFile(path, options.consequence);
  if (text?.startsWith("#!/")) {
    options.warn({
      what: `${path} starts like a script, but is not executable.`,
      consequence: "Its text is taken as the value.",
      fix: `If it should run, add "RUN chmod +x ${path}" to the Dockerfile.`,
    });
  }
  return text === undefined ? undefined : { text, status: 0 };
}
