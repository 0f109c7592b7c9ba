import { CLIPBOARD_LIMIT, CLIPBOARD_LIMIT_MB, type ContentType } from "@baseimage-gui/protocol";
import { type Connection, NEW_VALUE, toNumbers } from "@baseimage-gui/x-client/connection";
import { DesktopError } from "../errors.ts";

export interface Content {
  type: ContentType;
  /** Text is in UTF-8. */
  bytes: Buffer;
}

/** How long the other program may take over each step of a transfer. */
export const PATIENCE_MS = 10_000;
const tooLarge = (): Error =>
  new DesktopError(
    "excessive",
    `That is more than the ${CLIPBOARD_LIMIT_MB} MB that the clipboard carries.`,
    "Save it as a file. It stays in the application's own clipboard.",
  );
const silent = (): Error =>
  new DesktopError(
    "silent",
    `The application did not hand over what was copied within ${PATIENCE_MS / 1000} seconds.`,
    "Copy it again once the application answers.",
  );
/** By preference. Text wins, because office programs add a picture of the text that was copied. */
const TARGETS = ["UTF8_STRING", "text/plain;charset=utf-8", "STRING", "text/plain", "image/png"];
/** All that a program offers which has cleared the clipboard by copying nothing, as Chromium does. */
const WITHOUT_CONTENT = ["TARGETS", "TIMESTAMP", "MULTIPLE", "SAVE_TARGETS"];
/** Any name will do for the property in which the content arrives. */
const PROPERTY = "CLIPBOARD";

/** ICCCM's incremental transfer: deleting each part asks for the next, and an empty one is the last. */
async function convert(x: Connection, window: number, target: string): Promise<Buffer | undefined> {
  x.client.ConvertSelection(window, x.atom("CLIPBOARD"), x.atom(target), x.atom(PROPERTY), 0);
  const answer = await x.next(({ name, requestor }) => name === "SelectionNotify" && requestor === window, PATIENCE_MS);
  if (!answer) throw silent();
  if (answer.property === 0) return undefined;

  const parts: Buffer[] = [];
  let size = 0;
  for (let isIncremental = false; ; ) {
    const nextPart = x.nextChange(window, x.atom(PROPERTY), NEW_VALUE, PATIENCE_MS);
    const { type, data, bytesAfter } = await x.property(window, PROPERTY, { limit: CLIPBOARD_LIMIT, remove: true });
    if (type === x.atom("INCR")) isIncremental = true;
    else {
      size += data.length + bytesAfter;
      // The rest is read and dropped, up to a point: some owners serve no one else until a transfer has ended.
      if (size <= CLIPBOARD_LIMIT) parts.push(data);
      if (!isIncremental || data.length === 0 || bytesAfter > 0 || size > 16 * CLIPBOARD_LIMIT) break;
    }
    if (!(await nextPart)) throw silent();
  }
  if (size > CLIPBOARD_LIMIT) throw tooLarge();
  return Buffer.concat(parts);
}

/** Undefined if the clipboard holds neither text nor a PNG image. */
export async function readClipboard(x: Connection): Promise<Content | undefined> {
  // A window of its own keeps the remains of a broken transfer out of the next.
  const window = x.createWindow();
  try {
    const list = await convert(x, window, "TARGETS");
    const offered = list && toNumbers(list);
    if (offered?.every((atom) => WITHOUT_CONTENT.some((name) => x.atom(name) === atom)))
      return { type: "text/plain", bytes: Buffer.alloc(0) };
    for (const target of TARGETS.filter((name) => offered?.includes(x.atom(name)) ?? true)) {
      const bytes = await convert(x, window, target);
      if (!bytes) continue;
      if (target === "image/png") return { type: target, bytes };
      return { type: "text/plain", bytes: target === "STRING" ? Buffer.from(bytes.toString("latin1")) : bytes };
    }
    return undefined;
  } finally {
    x.client.DestroyWindow(window);
  }
}
