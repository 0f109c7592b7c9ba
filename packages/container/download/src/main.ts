import { createHash } from "node:crypto";
import { createWriteStream, mkdirSync, renameSync, rmSync } from "node:fs";
import type { IncomingMessage } from "node:http";
import { dirname, posix } from "node:path";
import querystring from "node:querystring";
import { pipeline } from "node:stream/promises";
import { parseArgs } from "node:util";
import { ExplainedError, errorMessage, quote } from "@baseimage-gui/errors";
import { parse } from "content-disposition";
import { openUrl } from "./open-url.ts";

const USAGE = `usage: download-file URL FILE [--sha256 CHECKSUM]

Saves URL as FILE, and prints its checksum and the name that the server gives it.`;

const LIMIT_BYTES = 2e9;
const SILENCE_MS = 60_000;

const refuse = (what: string, fix: string): ExplainedError =>
  new ExplainedError({ what, consequence: "Nothing was saved.", fix });

function nameOf(url: string, last: URL, response: IncomingMessage): string {
  const given = parse(response.headers["content-disposition"] ?? "").parameters.filename;
  const [asked = "", final = ""] = [url, last].map((each) =>
    querystring.unescape(posix.basename(new URL(each).pathname)),
  );
  return (given ?? (asked.includes(".") ? asked : final)).replace(/\p{Cc}/gu, "");
}

async function save(url: string, file: string): Promise<{ checksum: string; name: string }> {
  const silence = new AbortController();
  const timer = setTimeout(() => silence.abort(new Error(`nothing came for ${SILENCE_MS / 1000} s`)), SILENCE_MS);
  const { url: last, response } = await openUrl(url, silence.signal);
  const tooLarge = new Error("it has more than 2 GB");
  if (Number(response.headers["content-length"]) > LIMIT_BYTES) throw tooLarge;
  const hash = createHash("sha256");
  async function* counted(chunks: AsyncIterable<Uint8Array>): AsyncIterable<Uint8Array> {
    let size = 0;
    for await (const chunk of chunks) {
      size += chunk.length;
      if (size > LIMIT_BYTES) throw tooLarge;
      timer.refresh();
      hash.update(chunk);
      yield chunk;
    }
  }
  await pipeline(counted(response), createWriteStream(file));
  return { checksum: hash.digest("hex"), name: nameOf(url, last, response) };
}

function reasonOf(error: unknown): string {
  const isCutOff = errorMessage(error) === "aborted";
  return isCutOff ? "it was cut off before its end" : errorMessage((error as Error).cause ?? error);
}

async function main(): Promise<number> {
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: { sha256: { type: "string" }, help: { type: "boolean", short: "h" } },
  });
  const [url = "", file = ""] = positionals;
  if (values.help || positionals.length !== 2 || !/^https?:\/\//i.test(url)) {
    console.error(USAGE);
    return 1;
  }
  const shown = quote(url.replace(/\/\/[^/]*@/, "//"));
  const draft = `${file}.${process.pid}.part`;
  mkdirSync(dirname(file), { recursive: true });
  try {
    const { checksum, name } = await save(url, draft).catch((error) => {
      throw refuse(`${shown} could not be downloaded: ${reasonOf(error)}.`, "Check the address and the network.");
    });
    if (values.sha256 !== undefined && values.sha256.trim().toLowerCase() !== checksum) {
      throw refuse(
        `${shown} is not the file that was pinned: its SHA-256 checksum is ${checksum}.`,
        "If its maker has published a new version there, and you trust it, put that checksum after --sha256.",
      );
    }
    renameSync(draft, file);
    console.log(`${checksum}  ${name}`);
    return 0;
  } finally {
    rmSync(draft, { force: true });
  }
}

main().then(process.exit, (error) => {
  console.error(`ERROR: ${errorMessage(error)}`);
  process.exit(1);
});
