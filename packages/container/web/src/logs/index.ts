import { errorCode, explain } from "@baseimage-gui/errors";
import { adviceFor } from "@baseimage-gui/files";
import { sparingly } from "@baseimage-gui/http/limits";
import type { FastifyRequest } from "fastify";
import { HEALTH_PATH, pathOf } from "../access/paths.ts";
import { counters } from "../monitoring/activity.ts";
import { type LogErrorHandler, LogFile } from "./log-file.ts";

/** Named after the original image's server, since people's fail2ban jails and log shippers point there. */
const FOLDER = "/config/log/nginx";
const FIELD_LIMIT = 512;

const reported = new Set<string>();

const reportFailure: LogErrorHandler = (error, action) => {
  if (reported.has(action)) return;
  reported.add(action);
  const what = `${(error as NodeJS.ErrnoException).path ?? `A log in ${FOLDER}`} cannot be ${action} (${errorCode(error)}).`;
  const consequence = action === "written" ? "Requests go unrecorded." : "The log goes on, and grows without a limit.";
  console.log(`WARNING: ${explain({ what, consequence, fix: adviceFor(error, "Allow writing.") })}`);
};

const accessLog = new LogFile(`${FOLDER}/access.log`, reportFailure);
const errorLog = new LogFile(`${FOLDER}/error.log`, reportFailure);

/** To the container's log and to error.log. */
export function logProblem(text: string): void {
  console.log(text);
  void errorLog.add(`${new Date().toISOString()} ${text}`);
}

export const warn = (text: string): void => logProblem(`WARNING: ${text}`);
export const warnSparingly = sparingly(warn);

/** fail2ban filters match this line, so its form is fixed. It has no name: people type passwords into that field. */
export function logFailedLogin(address: string, door: "web" | "VNC"): void {
  counters.failedLogins[door]++;
  logProblem(`Authentication failure from ${address} (${door}).`);
}

const escaped = (text: string): string =>
  text
    .slice(0, FIELD_LIMIT)
    .replace(/[^ -~]|["\\]/gu, (character) => Buffer.from(character).toString("hex").replace(/../g, "\\x$&"));

/** In nginx's "combined" format. Queries are left out, as they carry tokens and passwords. */
export function logRequest(request: FastifyRequest, status: number, bytes = 0): void {
  const { visitor, method, headers, raw } = request;
  if (pathOf(request.url) === HEALTH_PATH) return;
  const [, day, month, year, time] = new Date().toUTCString().split(" ");
  const user = escaped(visitor.user ?? "-").replaceAll(" ", "\\x20");
  // A download's address is its ticket.
  const path = pathOf(request.originalUrl).replace(/\/download\/.+/, "/download/-");
  const [target, referrer, agent] = [path, pathOf(headers.referer ?? "-"), headers["user-agent"] ?? "-"].map(escaped);
  const when = `${day}/${month}/${year}:${time} +0000`;
  void accessLog.add(
    `${visitor.address} - ${user} [${when}] "${method} ${target} HTTP/${raw.httpVersion}" ${status} ${bytes} "${referrer}" "${agent}"`,
  );
}
