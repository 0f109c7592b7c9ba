import { rmSync } from "node:fs";
import { ExplainedError, errorCode, NOT_STARTED } from "@baseimage-gui/errors";
import { decodeText } from "@baseimage-gui/files";
import type { DesktopContext } from "../context.ts";
import { isThere, readCredentials, restrict, writeCredentials } from "./config-file.ts";

const CLEAR_FILE = "/config/.vncpass_clear";
const KEPT_FILE = "/config/.vncpass";
const TEMPORARY_FILE = "/tmp/.vncpass";
const PASSWORD_BYTES = 8;

/** The file that the X server checks passwords against. Undefined if viewers are not asked for one. */
export function findPasswordFile(context: DesktopContext): string | undefined {
  const path = [KEPT_FILE, TEMPORARY_FILE].find((candidate) => isThere(candidate, context));
  return path && readCredentials(path, context).length > 0 ? path : undefined;
}

/** A second password is for viewing only, as with `vncpasswd -f`. */
async function store(passwords: string[], source: string, path: string, context: DesktopContext): Promise<void> {
  const warn = (fault: string, consequence: string, fix: string): void =>
    context.log.warn({ what: `The password in ${source} ${fault}.`, consequence, fix });
  if (passwords.some((password) => Buffer.byteLength(password) > PASSWORD_BYTES)) {
    warn("is longer than 8 characters", "Only the first 8 count in VNC.", "For a strong one, use WEB_AUTHENTICATION.");
  }
  if (passwords.some((password) => /^ | $|[^ -~]/.test(password.slice(0, PASSWORD_BYTES)))) {
    const fault = "has a space at one end, or a character that is not printable ASCII";
    warn(fault, "That is part of it, and viewers may not be able to send it.", "Remove it if it is an accident.");
  }
  // Loaded late, because it brings all of node:crypto along.
  const { obfuscate } = await import("@baseimage-gui/rfb/password");
  writeCredentials(path, Buffer.concat(passwords.map(obfuscate)), 0o400, context);
}

async function convertClearFile(context: DesktopContext): Promise<void> {
  const text = decodeText(readCredentials(CLEAR_FILE, context));
  if (text === undefined) {
    const what = `${CLEAR_FILE} is neither UTF-8 nor UTF-16 text.`;
    throw new ExplainedError({ what, consequence: NOT_STARTED, fix: "Save it as UTF-8." });
  }
  const lines = text.split("\n").map((line) => line.trim());
  await store(lines.filter(Boolean).slice(0, 2), CLEAR_FILE, KEPT_FILE, context);
  try {
    context.user.provide(CLEAR_FILE, () => rmSync(CLEAR_FILE));
  } catch (error) {
    const what = `${CLEAR_FILE} cannot be deleted (${errorCode(error)}).`;
    context.log.warn({ what, consequence: "The password stays readable there.", fix: "Remove it yourself." });
  }
}

function checkKeptFile(context: DesktopContext): void {
  const { length } = readCredentials(KEPT_FILE, context);
  if (![0, PASSWORD_BYTES, 2 * PASSWORD_BYTES].includes(length)) {
    const what = `${KEPT_FILE} has ${length} bytes, but vncpasswd writes 8 or 16.`;
    const fix = `To give the password as text, name the file ${CLEAR_FILE}.`;
    throw new ExplainedError({ what, consequence: NOT_STARTED, fix });
  }
  restrict(KEPT_FILE, 0o400, context);
  if (context.settings.VNC_PASSWORD === "") return;
  context.log.warn({
    what: `VNC_PASSWORD is set, but ${KEPT_FILE} exists.`,
    consequence: length > 0 ? "The file's password applies." : "The file is empty, so there is NO VNC PASSWORD.",
    fix: "Delete the file to use the variable.",
  });
}

export async function prepareVncPassword(context: DesktopContext): Promise<void> {
  const { VNC_PASSWORD } = context.settings;
  if (isThere(CLEAR_FILE, context)) await convertClearFile(context);
  if (isThere(KEPT_FILE, context)) checkKeptFile(context);
  else if (VNC_PASSWORD !== "") await store([VNC_PASSWORD], "VNC_PASSWORD", TEMPORARY_FILE, context);
}
