import { clipboardBans, NOTHING_DONE, type ServerContext } from "@baseimage-gui/web";
import { CLOSED_WAYS, type Values } from "../settings.ts";

const FORBIDDEN = { in: "Nothing may be put into", out: "Nothing may be taken from" };

/** The rule has no route of its own. It is in place before the server answers its first request. */
export async function routes(_: unknown, { settings }: ServerContext<Values>): Promise<void> {
  const rule = settings.CLIPBOARD_DIRECTION;
  for (const way of CLOSED_WAYS[rule]) {
    clipboardBans.set(way, {
      what: `${FORBIDDEN[way]} the container's clipboard, because CLIPBOARD_DIRECTION is ${rule}.`,
      consequence: NOTHING_DONE,
      fix: "Ask whoever runs the container.",
    });
  }
}
