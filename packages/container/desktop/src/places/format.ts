/** A toolkit's file of places. Its text is read as Latin-1, so that whatever is not ours keeps its bytes. */
export interface PlacesFormat {
  /** The folders that it lists. */
  read(text: string): string[];
  /** Changes nothing else, and puts the new folders last. */
  change(text: string, changes: { add: string[]; remove: string[] }): string;
}

/** Only letters, digits and -._~/% are left, none of which means anything in either file. */
export function urlOf(folder: string): string {
  const encode = (character: string): string => `%${character.charCodeAt(0).toString(16).toUpperCase()}`;
  return `file://${encodeURIComponent(folder)
    .replace(/[!'()*]/g, encode)
    .replaceAll("%2F", "/")}`;
}

/** A toolkit saves a URL with escapes of its own choice. Undefined if it is no local folder's. */
export function folderOf(url: string): string | undefined {
  const path = /^file:(?:\/\/)?(\/.*?)\/*$/s.exec(url)?.[1];
  return path?.replace(/(%[\da-f]{2})+/gi, (escapes) => Buffer.from(escapes.replaceAll("%", ""), "hex").toString());
}

export const fromUtf8 = (bytes: string): string => Buffer.from(bytes, "latin1").toString();

export const lineEndOf = (text: string): string => (text.includes("\r\n") ? "\r\n" : "\n");

/** Each with its line end. */
export const linesOf = (text: string): string[] => text.match(/[^\n]*\n|[^\n]+/g) ?? [];

export const withLineEnd = (text: string): string => (/[^\n]$/.test(text) ? text + lineEndOf(text) : text);
