import { ExplainedError, NOT_STARTED, quote } from "@baseimage-gui/errors";
import { kinds } from "@baseimage-gui/settings";
import { Log } from "@baseimage-gui/supervisor";

const WORKERS = kinds.integer(1, 256);
const MY_INIT_OPTIONS = ["--skip-startup-files", "--skip-runit", "--quiet"];

/** /sbin/my_init and /worker.sh hand their arguments to /init, after `--my-init` or `--workers`. */
export interface Request {
  myInit?: { skipsStartupFiles: boolean; skipsServices: boolean; isQuiet: boolean; command: string[] };
  workers?: { count: number; command: string[] };
}

const refuse = (what: string, fix: string): ExplainedError =>
  new ExplainedError({ what, consequence: NOT_STARTED, fix }, 2);

function parseMyInit(args: string[]): Request {
  const end = args.findIndex((word) => word === "--" || !word.startsWith("-"));
  const options = end < 0 ? args : args.slice(0, end);
  const unknown = options.find((option) => !MY_INIT_OPTIONS.includes(option));
  if (unknown !== undefined)
    throw refuse(`my_init has no option ${quote(unknown)}.`, `Its options are ${MY_INIT_OPTIONS.join(", ")}.`);
  const [skipsStartupFiles = false, skipsServices = false, isQuiet = false] = MY_INIT_OPTIONS.map((option) =>
    options.includes(option),
  );
  const command = end < 0 ? [] : args.slice(args[end] === "--" ? end + 1 : end);
  return { myInit: { skipsStartupFiles, skipsServices, isQuiet, command } };
}

function parseWorkers([number = "", ...command]: string[]): Request {
  const count = WORKERS.parse(number);
  if (count !== undefined && command.length > 0) return { workers: { count, command } };
  throw refuse(
    "/worker.sh was not given a number and a command.",
    `Write "/worker.sh N COMMAND", where N is ${WORKERS.expects}.`,
  );
}

export function parseRequest([mode, ...args]: string[]): Request {
  if (mode === "--my-init") return parseMyInit(args);
  return mode === "--workers" ? parseWorkers(args) : {};
}

/** To be called before anything is logged. A bad request ends the process. */
export function acceptRequest(args: string[]): Request {
  try {
    const request = parseRequest(args);
    Log.quiet = request.myInit?.isQuiet ?? false;
    // Standard output is the command's alone.
    if (request.myInit?.command.length) Log.descriptor = 2;
    return request;
  } catch (error) {
    process.exit(new Log("init").failure(error));
  }
}
