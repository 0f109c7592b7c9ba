// The clipboard in the container. A server without our channel gets RFB's own, which carries text only.

import { CLIPBOARD_LIMIT, type ClipboardChange, type DesktopAnswer, type Notice } from "@baseimage-gui/protocol";
import { signal } from "@preact/signals";
import { onMessage } from "../connection/channel-client.ts";
import { RequestError } from "../connection/request-error.ts";
import { channel, client } from "../connection/state.ts";
import { type Content, fromBytes, toBytes, typeOf } from "./content.ts";

/** A content that can be sent without further delay. */
export interface Parcel {
  content: Content;
  bytes: Uint8Array;
}

/** What it holds, as far as this page knows. */
export const remoteContent = signal<Content | undefined>();
let changes = 0;

/** Undefined if that is neither text nor an image. */
export async function readRemote(): Promise<Content | undefined> {
  if (!channel.value) return remoteContent.value;
  const before = changes;
  const { contentType, parts } = await channel.value.ask<DesktopAnswer>({ type: "readClipboard" });
  const content = contentType && (await fromBytes(parts, contentType));
  if (changes === before) remoteContent.value = content;
  return content;
}

export async function pack(content: Content): Promise<Parcel> {
  const bytes = await toBytes(content);
  if (bytes.length > CLIPBOARD_LIMIT) throw new RequestError("excessive");
  return { content, bytes };
}

/** Resolves once the application can paste it. */
export async function writeRemote({ content, bytes }: Parcel): Promise<void> {
  changes++;
  if (channel.value) await channel.value.ask({ type: "writeClipboard", contentType: typeOf(content) }, bytes);
  else if (typeof content === "string") client.value?.clipboardPasteFrom(content);
  remoteContent.value = content;
}

/** Calls back whenever a program in the container, or another viewer, has changed it. */
export function onRemoteChange(listener: (change: ClipboardChange) => void): void {
  channel.subscribe(() => {
    remoteContent.value = undefined;
  });
  onMessage<Notice & { type: "clipboard" }>(["clipboard"], ({ change }) => {
    changes++;
    remoteContent.value = undefined;
    listener(change);
  });
  client.subscribe((rfb) =>
    rfb?.on<{ text: string }>("clipboard", ({ text }) => {
      if (channel.value) return;
      remoteContent.value = text;
      listener("copied");
    }),
  );
}
