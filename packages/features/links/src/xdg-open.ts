import { existsSync } from "node:fs";
import { connect } from "node:net";
import { resolve } from "node:path";
import { json } from "node:stream/consumers";
import { setTimeout as delay } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { errorMessage, explain, quote } from "@baseimage-gui/errors";
import { applicationEnvironment } from "@baseimage-gui/programs";
import { kinds } from "@baseimage-gui/settings";
import { findBrowser } from "./browsers.ts";
import { BAD_SYNTAX, FAILED, NO_SUCH_FILE, NO_TOOL, type Outcome, SOCKET, TARGET_LIMIT } from "./protocol.ts";

const USAGE = `usage: xdg-open { FILE | URL }
Offers an http, https or mailto address in the viewer's browser, or a file as a download.`;
const ANSWER_LIMIT_MS = 10_000;

/** The application may start a moment before the web server takes links. */
const PATIENCE_MS = 10_000;

async function offer(target: string): Promise<Outcome> {
  const isOff = kinds.boolean.parse(kinds.tidy(process.env.WEB_OPEN_LINKS ?? "")) === false;
  while (!isOff && !existsSync(SOCKET) && performance.now() < PATIENCE_MS) await delay(50);
  try {
    return (await json(connect({ path: SOCKET, signal: AbortSignal.timeout(ANSWER_LIMIT_MS) }).end(target))) as Outcome;
  } catch (error) {
    const what = `The web server takes no links (${errorMessage(error)}).`;
    const fix = "Leave WEB_OPEN_LINKS on, and run this as the application's user; or install a browser and xdg-utils.";
    return { status: NO_TOOL, message: explain({ what, consequence: "Nothing is opened.", fix }) };
  }
}

async function open(args: string[]): Promise<Outcome> {
  const [target = ""] = args;
  if (target === "--help" || target === "--manual") return { status: 0, message: USAGE };
  if (args.length !== 1 || target === "" || target.startsWith("-")) return { status: BAD_SYNTAX, message: USAGE };
  if (Buffer.byteLength(target) > TARGET_LIMIT) {
    return { status: FAILED, message: `The address is longer than ${TARGET_LIMIT} bytes, so it is not opened.` };
  }
  const isFileAddress = /^file:/i.test(target);
  if (!isFileAddress && /^[a-z][a-z\d+.-]*:/i.test(target) && !existsSync(target)) {
    const browser = /^https?:/i.test(target) && findBrowser(process.env.PATH);
    if (browser) process.execve?.(browser, [browser, target], applicationEnvironment());
    return offer(target);
  }
  const path = isFileAddress ? fileURLToPath(target) : resolve(target);
  return existsSync(path) ? offer(path) : { status: NO_SUCH_FILE, message: `${quote(path)} does not exist.` };
}

void open(process.argv.slice(2))
  .catch((error): Outcome => ({ status: BAD_SYNTAX, message: errorMessage(error) }))
  .then(({ status, message }) => {
    if (message) console.error(`xdg-open: ${message}`);
    process.exit(status);
  });
