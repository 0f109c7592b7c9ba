import { CLIPBOARD_LIMIT } from "@baseimage-gui/protocol";
import { DONE, objectOf, PNG } from "../answers.ts";
import type { Action, NoArguments } from "./action.ts";

const content = { "application/json": { schema: objectOf({ text: { type: "string" } }) }, "image/png": PNG };

export const readClipboard: Action<NoArguments> = {
  name: "read_clipboard",
  title: "Read the clipboard",
  description:
    "Gives the clipboard's text, which is empty if there is none, or its picture. Copying text and reading it here is more exact than reading a screenshot.",
  route: { method: "GET", url: "/clipboard", response: { 200: { description: "The content.", content } } },
  properties: {},
  effect: "reads",
  async run(_, { clipboard }) {
    const found = await clipboard.read();
    return found?.type === "image/png" ? { picture: { png: found.bytes } } : { text: found?.bytes ?? Buffer.alloc(0) };
  },
};

export const writeClipboard: Action<{ text: string }> = {
  name: "write_clipboard",
  title: "Write to the clipboard",
  description:
    'Replaces what is in the clipboard. To paste it, press "ctrl+v" in most applications. That suits a long text better than typing.',
  route: { method: "PUT", url: "/clipboard", response: DONE, bodyLimit: CLIPBOARD_LIMIT },
  properties: { text: { type: "string", description: "The new content." } },
  required: ["text"],
  effect: "changes",
  /** The route also takes a bare text or PNG. */
  async run(body: { text: string } | string | Buffer = "", { clipboard }) {
    await clipboard.write(
      Buffer.isBuffer(body)
        ? { type: "image/png", bytes: body }
        : { type: "text/plain", bytes: Buffer.from(typeof body === "string" ? body : body.text) },
    );
    return {};
  },
};
