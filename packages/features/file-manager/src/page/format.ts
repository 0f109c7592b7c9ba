import { locale, own } from "@baseimage-gui/page";

const UNITS = ["B", "kB", "MB", "GB", "TB"];
const dates = new Intl.DateTimeFormat(locale, { dateStyle: "medium", timeStyle: "short" });

export function formatSize(bytes: number): string {
  const power = Math.min(Math.floor(Math.log10(Math.max(bytes, 1)) / 3), UNITS.length - 1);
  return `${(bytes / 1000 ** power).toLocaleString(locale, { maximumFractionDigits: 1 })} ${UNITS[power]}`;
}

/** A file can have a time that no calendar holds. */
export const formatDate = (time: number): string => (Number.isNaN(new Date(time).getTime()) ? "" : dates.format(time));

/** Control characters, bytes that are no text and marks that reverse the writing would disguise a name. */
export const visible = (name: string): string => name.replace(/[\p{Cc}\p{Cs}\p{Bidi_Control}]/gu, "\ufffd");

/** For a name within a sentence. */
export const quoted = (name: string): string => own(visible(name));

export const within = (folder: string, name: string): string => `${folder === "/" ? "" : folder}/${name}`;
