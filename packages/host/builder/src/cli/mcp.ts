// Passes MCP between standard input and output and a container's /mcp. The server's SDK does all that needs
// understanding, so this file needs none, and the other commands start no slower for it.
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import type { IncomingMessage } from "node:http";
import { createInterface } from "node:readline";
import { text } from "node:stream/consumers";
import { errorMessage } from "@baseimage-gui/errors";
import type { Command } from "commander";
import { isLocal } from "../engine/connect.ts";
import { openSession, wholeNumber, withContainerOptions } from "./options.ts";
import { usageError } from "./outcome.ts";
import { serveWithStorage } from "./serving.ts";
import { type ServingOptions, withStorageOptions } from "./storage.ts";

interface Message {
  id?: unknown;
  method?: unknown;
  params?: { name?: unknown; requestId?: unknown; _meta?: Record<string, unknown> };
  result?: { protocolVersion?: string };
  error?: object;
  /** Why the guard has refused. */
  message?: string;
}

const [PARSE_ERROR, INVALID_REQUEST, INTERNAL_ERROR] = [-32700, -32600, -32603];
const VERSION_KEY = "io.modelcontextprotocol/protocolVersion";

const say = (message: object): void => void process.stdout.write(`${JSON.stringify(message)}\n`);

/** Each request gets the error, in a batch too. Notifications get none. */
function sayError(failed: Message | Message[], error: object): void {
  const answers = [failed]
    .flat()
    .flatMap((each) => (each?.id === undefined ? [] : { jsonrpc: "2.0", id: each.id, error }));
  if (answers[0]) say(Array.isArray(failed) ? answers : answers[0]);
}

function parse(json: string): Message | undefined {
  try {
    return JSON.parse(json) ?? undefined;
  } catch {
    return undefined;
  }
}

/** What Streamable HTTP repeats outside the body. Since 2026 each request names its revision, and before that `initialize` did. */
function headersFor({ method, params }: Message, agreedVersion: string | undefined): Record<string, string> {
  const headers = {
    accept: "application/json, text/event-stream",
    "content-type": "application/json",
    "mcp-protocol-version": params?._meta?.[VERSION_KEY] ?? (method === "initialize" ? undefined : agreedVersion),
    "mcp-method": method,
    "mcp-name": params?.name,
  };
  const isPlain = (entry: [string, unknown]): entry is [string, string] =>
    typeof entry[1] === "string" && /^[ -~]+$/.test(entry[1]);
  return Object.fromEntries(Object.entries(headers).filter(isPlain));
}

/** Our server writes each event's data on one line. */
async function messagesIn(response: IncomingMessage): Promise<Message[]> {
  const body = await text(response);
  const isStream = response.headers["content-type"]?.startsWith("text/event-stream");
  const parts = isStream ? body.split("\n").flatMap((line) => (line.startsWith("data:") ? line.slice(5) : [])) : [body];
  return parts.flatMap((part) => parse(part) ?? []);
}

/** Returns what passes one line on. Lines that come before the container is ready wait for it. */
function relayTo(endpoint: Promise<URL>, token: string): (line: string) => Promise<void> {
  const underWay = new Map<unknown, AbortController>();
  let agreedVersion: string | undefined;

  async function exchange(line: string, message: Message, signal: AbortSignal): Promise<void> {
    const url = await endpoint;
    const { request } = await (url.protocol === "https:" ? import("node:https") : import("node:http"));
    const headers = { ...headersFor(message, agreedVersion), authorization: `Bearer ${token}` };
    // The certificate is the container's own, and the port is the one that the engine has bound for it on loopback.
    const asking = request(url, { method: "POST", headers, signal, rejectUnauthorized: false });
    const [response] = await once(asking.on("error", () => {}).end(line), "response");
    const answers = await messagesIn(response);
    if (response.statusCode >= 300) {
      // The web server's own refusals have an `error` too, which is only the name of the status.
      if (typeof answers[0]?.error === "object") return sayError(message, answers[0].error);
      if (response.statusCode === 404) throw new Error("The image has no MCP server. Build it again on a newer base");
      throw new Error(answers[0]?.message ?? `It answered with status ${response.statusCode}`);
    }
    if (message.method === "initialize") agreedVersion = answers[0]?.result?.protocolVersion;
    if (!Array.isArray(message)) answers.forEach(say);
    else if (answers.length > 0) say(answers);
  }

  return async (line) => {
    if (line.trim() === "") return;
    const message = parse(line);
    if (!message)
      return sayError({ id: null }, { code: PARSE_ERROR, message: "Each line must be one JSON-RPC message." });
    if (Array.isArray(message) && message.length === 0)
      return sayError({ id: null }, { code: INVALID_REQUEST, message: "The batch is empty." });
    // Over HTTP without sessions, hanging up is the way to cancel.
    if (message.method === "notifications/cancelled") return underWay.get(message.params?.requestId)?.abort();
    const { id } = message;
    const cancel = new AbortController();
    if (id !== undefined) underWay.set(id, cancel);
    await exchange(line, message, cancel.signal).catch((error) => {
      if (cancel.signal.aborted) return;
      sayError(message, {
        code: INTERNAL_ERROR,
        message: `The container did not take the request: ${errorMessage(error)}`,
      });
    });
    underWay.delete(id);
  };
}

async function serveMcp(image: string, options: ServingOptions, interruption: AbortSignal): Promise<void> {
  const token = randomBytes(32).toString("hex");
  let announce: (endpoint: URL) => void = () => {};
  const endpoint = new Promise<URL>((resolve) => {
    announce = resolve;
  });
  const clientGone = new AbortController();
  const signal = AbortSignal.any([interruption, clientGone.signal]);
  const lines = createInterface({ input: process.stdin, terminal: false });
  lines.on("line", relayTo(endpoint, token)).on("close", () => clientGone.abort());
  try {
    const session = await openSession(options, signal);
    if (!isLocal(session.engine)) {
      const fix = 'Run the command on that machine, as in "ssh HOST baseimage-gui mcp IMAGE".';
      throw usageError("The engine is on another machine, whose loopback cannot be reached from here.", fix);
    }
    await serveWithStorage(session, image, options, {
      environment: ["WEB_API=1", `WEB_API_TOKEN=${token}`],
      // A client starts all its servers at once, so they would race for the usual ports.
      port: options.port ?? 0,
      vncPort: 0,
      signal,
      onReady({ url }) {
        // A page that scales leaves the screen at the size that the agent knows.
        session.progress.note(`Watch the agent at ${Object.assign(new URL(url), { search: "resize=scale" })}`);
        announce(new URL("mcp", url));
      },
    });
  } catch (error) {
    if (!clientGone.signal.aborted) throw error;
  } finally {
    process.stdin.destroy();
  }
}

export function addMcp(program: Command, signal: AbortSignal): void {
  // It has no --json, since its output is the protocol's alone.
  const command = program
    .command("mcp")
    .description("start an image for an agent, with MCP on standard input and output");
  withStorageOptions(withContainerOptions(command))
    .option("-p, --port <number>", "the page's port (default: any free one)", wholeNumber(0, 65_535))
    .addHelpText("after", "\nExamples:\n  baseimage-gui mcp my-app -e WEB_FILE_MANAGER=1 -v ./work:/storage")
    .action((image: string, options: ServingOptions) => serveMcp(image, options, signal));
}
