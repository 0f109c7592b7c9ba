import { BORROWED_AT_ONCE, CONTENT_TYPES, PART_BYTES, type PageMessage } from "@baseimage-gui/protocol";

const LONGEST = 2 * PART_BYTES;
const isKeysym = (value: unknown): boolean => typeof value === "number" && value > 0 && value === (value & 0x1fffffff);

/** Undefined for anything that our page would not send. */
export function parsePageMessage(bytes: Buffer): PageMessage | undefined {
  if (bytes.length > LONGEST) return undefined;
  let message: Record<string, unknown>;
  try {
    message = Object(JSON.parse(bytes.toString()));
  } catch {
    return undefined;
  }
  const { type, data, window, item, action, wantsSize, hasSize, keysyms } = message;
  const contentType = CONTENT_TYPES.find((known) => known === message.contentType);
  if (type === "part" && typeof data === "string") return { type, data };
  if (type === "writeClipboard" && contentType) return { type, contentType };
  if (type === "activate" && typeof window === "number" && window === window >>> 0) return { type, window };
  const isAction = action === "activate" || action === "menu" || (typeof action === "number" && action === action >> 0);
  if (type === "tray" && typeof item === "string" && isAction) return { type, item, action };
  if (type === "sizing" && typeof wantsSize === "boolean" && typeof hasSize === "boolean")
    return { type, wantsSize, hasSize };
  if (type === "lendKeys" && Array.isArray(keysyms) && keysyms.length <= BORROWED_AT_ONCE && keysyms.every(isKeysym))
    return { type, keysyms };
  return type === "readClipboard" || type === "settle" ? { type } : undefined;
}
