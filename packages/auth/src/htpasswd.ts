export interface Entry {
  name: string;
  /** Empty on a line without a colon. */
  hash: string;
  line: number;
}

function entryOf(text: string, index = 0): Entry | undefined {
  const [name = "", hash = ""] = text.split(":").map((field) => field.trim());
  return name === "" || name.startsWith("#") ? undefined : { name, hash, line: index + 1 };
}

/** The lines that are neither blank nor comments. As in Apache, a third field is ignored. */
export function parseEntries(text: string): Entry[] {
  return text.split("\n").flatMap((line, index) => entryOf(line, index) ?? []);
}

/** The text with this user's hash set, or with the user removed. Every other line stays as it is. */
export function withUser(text: string, name: string, hash: string | undefined): string {
  const lines = text === "" ? [] : text.replace(/\n$/, "").split("\n");
  const isTheirs = (line: string): boolean => entryOf(line)?.name === name;
  const place = lines.findIndex(isTheirs);
  const kept = lines.filter((line) => !isTheirs(line));
  if (hash !== undefined) kept.splice(place < 0 ? kept.length : place, 0, `${name}:${hash}`);
  return kept.map((line) => `${line}\n`).join("");
}
