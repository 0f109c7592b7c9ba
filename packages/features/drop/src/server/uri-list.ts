const escaped = (byte: string): string => `%${byte.charCodeAt(0).toString(16).toUpperCase().padStart(2, "0")}`;

/** text/uri-list (RFC 2483) for absolute paths. They are bytes, because a name need not be UTF-8. */
export function uriList(paths: Buffer[]): Buffer {
  const lines = paths.map((path) => `file://${path.toString("latin1").replace(/[^\w/.~-]/g, escaped)}\r\n`);
  return Buffer.from(lines.join(""));
}
