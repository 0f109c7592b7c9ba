// What `new` is asked to package.
import { existsSync, statSync } from "node:fs";
import { resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { quote } from "@baseimage-gui/errors";
import { WrongChoice } from "../survey/wrong-choice.ts";

export type Software = { path: string } | { url: string };
export type Source = { package: string } | Software;

export const PACKAGE_NAME = /^[a-z0-9][a-z0-9+._-]{0,99}$/;
const FILE_ENDING = /\.(deb|appimage|zip|7z|jar|exe|msi|rpm|tar|t?gz|t?xz|t?bz2|t?zst)$/i;
const LONGEST_URL = 2000;

function parseUrl(text: string): Software {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (url?.protocol === "file:" && !url.host) return parsePath(fileURLToPath(url));
  if (!url || !/^https?:$/.test(url.protocol) || text.length > LONGEST_URL) {
    const what = `${quote(text.replace(/\/\/[^/]*@/, "//"))} is not an http or https address of up to ${LONGEST_URL} characters.`;
    throw new WrongChoice(what, "Download the file, and give its path.");
  }
  if (url.username || url.password) {
    throw new WrongChoice(
      "The address holds a login, which the Dockerfile and the image would show.",
      "Download the file, and give its path.",
    );
  }
  url.hash = "";
  return { url: url.href };
}

function parsePath(text: string): Software {
  if (!existsSync(text)) throw new WrongChoice(`There is no file or folder ${quote(text)}.`, "Check its path.");
  return { path: resolve(text) };
}

/** A bare word is a package even if a folder has its name, since that is the folder which `new` writes. */
export function parseSource(argument: string): Source {
  const text = argument.trim();
  if (/^[a-z][a-z0-9+.-]*:\/\//i.test(text)) return parseUrl(text);
  const isFile = text.includes(".") && statSync(text, { throwIfNoEntry: false })?.isFile();
  if (isFile || /^\.|[/\\]/.test(text) || FILE_ENDING.test(text))
    return parsePath(existsSync(argument) ? argument : text);
  if (PACKAGE_NAME.test(text.toLowerCase())) return { package: text.toLowerCase() };
  throw new WrongChoice(
    `${quote(text)} is no package's name, which has up to 100 letters, digits and + . _ -`,
    "For a file or a folder, give its path, as in ./NAME.",
  );
}
