import { writeFileSync } from "node:fs";
import { basename } from "node:path";
import { Client, StreamableHTTPClientTransport } from "@modelcontextprotocol/client";
import { PNG } from "pngjs";
import { expect } from "vitest";
import { atEnd } from "../support/leftovers.ts";

export const TOKEN = "0123456789abcdef-token";
export const API = { WEB_API: 1, WEB_API_TOKEN: TOKEN };
export const BEARER = { authorization: `Bearer ${TOKEN}` };
export const TEXT = "Grüße, Привет, 世界 €";
/** Makes the SDK's client speak the revision of 2026. By default it speaks that of 2025. */
export const MODERN = { versionNegotiation: { mode: { pin: "2026-07-28" } } };

/** What a model would get from a tool. SCREENSHOTS names a folder to keep the pictures in. */
export function readResult({ content, isError = false }, keepAs) {
  const text = content.flatMap((part) => part.text ?? []).join("\n");
  const image = content.find(({ type }) => type === "image");
  const png = image && Buffer.from(image.data, "base64");
  if (png && keepAs && process.env.SCREENSHOTS) writeFileSync(`${process.env.SCREENSHOTS}/${keepAs}.png`, png);
  const data = /^[[{]/.test(text) ? JSON.parse(content[0].text) : undefined;
  return { isError, text, data, picture: png && PNG.sync.read(png), view: /view "(.*?)"/.exec(text)?.[1] };
}

export async function agentOn(transport, options) {
  const client = new Client({ name: "test", version: "1" }, options);
  await client.connect(transport);
  atEnd(() => client.close());
  const call = async (name, args, keepAs) => readResult(await client.callTool({ name, arguments: args }), keepAs);
  return {
    client,
    async use(...request) {
      const result = await call(...request);
      expect(result.isError, result.text).toBe(false);
      return result;
    },
    /** Resolves with the tool's error. */
    async fail(...request) {
      const { isError, text } = await call(...request);
      expect(isError, text).toBe(true);
      return text;
    },
  };
}

export const connectAgent = (url, options) =>
  agentOn(new StreamableHTTPClientTransport(new URL("mcp", url), { requestInit: { headers: BEARER } }), options);

/** Types a text into Mousepad, and saves it through the dialog. */
export async function writeNote(use, path, name) {
  await use("wait", { until: "window", title: "mousepad", seconds: 40 });
  await use("type", { text: TEXT });
  await use("key", { key: "ctrl+s" });
  await use("wait", { until: "window", title: "Save As", seconds: 40, screenshot: "still" }, `${name}-dialog`);
  await use("type", { text: path, screenshot: "still" });
  await use("key", { key: "Return" });
  await use(
    "wait",
    { until: "window", title: `${basename(path)} - Mousepad`, screenshot: "still", maxSize: 640 },
    `${name}-saved`,
  );
}
