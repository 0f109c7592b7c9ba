// A security setting that comes from a file either takes effect, or the container stops and names the file.
import { ExplainedError } from "@baseimage-gui/errors";
import { firstLine, nonEmptyLines } from "@baseimage-gui/files";
import { meaningOf, type Setting } from "@baseimage-gui/settings";

export function lostProtection(what: string, fix: string): ExplainedError {
  const consequence = "The container has not started, because it would not be protected in the way that you meant.";
  return new ExplainedError({ what, consequence, fix });
}

/** `text` is undefined for a folder or a link to nothing. Returns the value in it. */
export function protectionIn(path: string, text: string | undefined, setting: Setting<unknown>): string {
  if (text === undefined) {
    throw lostProtection(`${path} is not a file, nor a link to one.`, "Check the source of its mount, or remove it.");
  }
  const value = firstLine(text);
  const lines = nonEmptyLines(text.replace(/[ \t]/g, ""));
  if (value.trim() === "") {
    const fault = lines.length > 0 ? "has an empty first line, which is the only one that counts" : "is empty";
    throw lostProtection(`${path} ${fault}.`, "Put the value on its first line, or remove the file to do without.");
  }
  const meaning = meaningOf(setting, value);
  if (meaning === undefined) throw lostProtection(`${path} must hold ${setting.kind.expects}.`, "Correct it.");
  if (Array.isArray(meaning) && lines.length > 1) {
    throw lostProtection(`${path} has several lines, and only the first counts.`, "Join them with commas.");
  }
  return value;
}

const means = (setting: Setting<unknown>, text: string | undefined): string => JSON.stringify(meaningOf(setting, text));

export const meanTheSame = (setting: Setting<unknown>, a: string | undefined, b: string | undefined): boolean =>
  means(setting, a) === means(setting, b);

/** The image declares its defaults with ENV, so a variable that has just that text is no one's choice. */
export const isUnchosen = (setting: Setting<unknown>, given: string | undefined): boolean =>
  !given || given === setting.fallback;

/** Whether `value` asks for a protection where `given`, the variable, has only the default. */
export function outranksDefault(setting: Setting<unknown>, value: string, given: string | undefined): boolean {
  const meaning = meaningOf(setting, value);
  return isUnchosen(setting, given) && meaning !== undefined && setting.protects?.(meaning) === true;
}
