const UNITS = ["B", "kB", "MB", "GB", "TB"];
const dates = new Intl.DateTimeFormat(undefined, { dateStyle: "medium", timeStyle: "short" });

export function formatSize(bytes: number): string {
  const power = Math.min(Math.floor(Math.log10(Math.max(bytes, 1)) / 3), UNITS.length - 1);
  return `${(bytes / 1000 ** power).toLocaleString(undefined, { maximumFractionDigits: 1 })} ${UNITS[power]}`;
}

/** A file can have a time that no calendar holds. */
export const formatDate = (time: number): string => (Number.isNaN(new Date(time).getTime()) ? "" : dates.format(time));

export const count = (number: number, noun: string): string =>
  `${number.toLocaleString()} ${noun}${number === 1 ? "" : "s"}`;

/** Control characters, bytes that are no text and marks that reverse the writing would disguise a name. */
export const visible = (name: string): string => name.replace(/[\p{Cc}\p{Cs}\p{Bidi_Control}]/gu, "\ufffd");

export const within = (folder: string, name: string): string => `${folder === "/" ? "" : folder}/${name}`;
