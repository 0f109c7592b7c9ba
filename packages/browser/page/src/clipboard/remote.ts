// The clipboard in the container. A server without our channel gets RFB's own, which carries text only.

import { CLIPBOARD_LIMIT, CLIPBOARD_LIMIT_MB, type DesktopAnswer, type Notice } from "@baseimage-gui/protocol";
import { signal } from "@preact/signals";
import { onMessage } from "../connection/channel-client.ts";
import { channel, client } from "../connection/state.ts";
import { t } from "../languages/index.ts";
import { type Content, fromBytes, toBytes, typeOf } from "./content.ts";

/** What it holds, as far as this page knows. */
export const remoteContent = signal<Content | undefined>();

export async function readRemote(): Promise<Content | undefined> {
  if (!channel.value) return remoteContent.value;
  const { contentType, parts } = await channel.value.ask<DesktopAnswer>({ type: "readClipboard" });
  remoteContent.value = contentType && (await fromBytes(parts, contentType));
  return remoteContent.value;
}

/** Resolves once the application can paste it. */
export async function writeRemote(content: Content): Promise<void> {
  const bytes = await toBytes(content);
  if (bytes.length > CLIPBOARD_LIMIT) {
    throw new Error(
      t("That is more than the {limit} MB that the clipboard carries. Send it as a file.", {
        limit: CLIPBOARD_LIMIT_MB,
      }),
    );
  }
  if (channel.value) await channel.value.ask({ type: "writeClipboard", contentType: typeOf(content) }, bytes);
  else if (typeof content === "string") client.value?.clipboardPasteFrom(content);
  remoteContent.value = content;
}

/** Calls back whenever a program in the container, or another viewer, has copied something. */
export function onRemoteCopy(listener: () => void): void {
  channel.subscribe(() => {
    remoteContent.value = undefined;
  });
  onMessage<Notice>(["copied"], () => {
    remoteContent.value = undefined;
    listener();
  });
  client.subscribe((rfb) =>
    rfb?.on<{ text: string }>("clipboard", ({ text }) => {
      if (channel.value) return;
      remoteContent.value = text;
      listener();
    }),
  );
}
