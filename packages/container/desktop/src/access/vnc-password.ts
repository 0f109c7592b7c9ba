// The VNC password that the user has chosen, in any of its forms.
import { readdirSync, rmSync } from "node:fs";
import { resolve } from "node:path";
import { ExplainedError, errorCode, NOT_STARTED, quote } from "@baseimage-gui/errors";
import { decodeText } from "@baseimage-gui/files";
import { obfuscate, PASSWORD_BYTES } from "@baseimage-gui/rfb/password";
import { kinds } from "@baseimage-gui/settings";
import { lostProtection, type ServiceDefinition } from "@baseimage-gui/supervisor";
import type { DesktopContext } from "../context.ts";
import { xvncOption } from "../display/xvnc-options.ts";
import { isThere, readCredentials, restrict, writeCredentials } from "./config-file.ts";

const CLEAR_FILE = "/config/.vncpass_clear";
const KEPT_FILE = "/config/.vncpass";
const TEMPORARY_FILE = "/tmp/.vncpass";
/** As vncpasswd stores it. */
const EMPTY_PASSWORD = "5ab2cdc0badcaf13";
/** What editors and file managers make of the name. */
const MISNAMED = /^\.?vncpass(wd|word)?[_-]clear(\.txt)?\s*$/i;

let isUndeletable = false;

/** Templates and env files pass an empty variable as spaces or as two quotes, too. */
const hasVariable = ({ settings }: DesktopContext): boolean => kinds.tidy(settings.VNC_PASSWORD) !== "";

const holdsPassword = (path: string, context: DesktopContext): boolean =>
  isThere(path, context) && readCredentials(path, context).length > 0;

const findPasswordFile = (context: DesktopContext): string | undefined =>
  [KEPT_FILE, TEMPORARY_FILE].find((path) => holdsPassword(path, context));

/** A second password is for viewing only, as with `vncpasswd -f`. */
function store(passwords: string[], source: string, path: string, context: DesktopContext): void {
  const warn = (fault: string, consequence: string, fix: string): void =>
    context.log.warn({ what: `The password in ${source} ${fault}.`, consequence, fix });
  if (passwords.some((password) => Buffer.byteLength(password) > PASSWORD_BYTES)) {
    warn("is longer than 8 bytes", "Only the first 8 count in VNC.", "For a strong one, use WEB_AUTHENTICATION.");
  }
  if (passwords.some((password) => /^ | $|[^ -~]/.test(password.slice(0, PASSWORD_BYTES)))) {
    const fault = "has a space at one end, or a character that is not printable ASCII";
    warn(
      fault,
      "That is part of it, and some VNC clients may not be able to send it.",
      "Remove it if it is an accident.",
    );
  }
  writeCredentials(path, Buffer.concat(passwords.map(obfuscate)), 0o400, context);
}

/** The password that gives control, and perhaps the one for watching. */
export function passwordsIn(text: string): string[] {
  const lines = text.split("\n").map((line) => line.trim());
  const [control, watching, ...more] = lines.filter(Boolean);
  const refuse = (fault: string, fix: string): ExplainedError => lostProtection(`${CLEAR_FILE} ${fault}.`, fix);
  if (!control) throw refuse("holds no password", "Write one on its first line, or delete the file.");
  if (lines[0] === "") {
    throw refuse("has an empty first line", "Put the password that gives control there; the second is for watching.");
  }
  if (more.length > 0) throw refuse("has more than two lines", "Keep one password for control and one for watching.");
  const counted = (password: string): Buffer => Buffer.from(password).subarray(0, PASSWORD_BYTES);
  if (watching && counted(watching).equals(counted(control))) {
    throw refuse("has two passwords with the same first 8 characters", "Change one, or watching would give control.");
  }
  return watching ? [control, watching] : [control];
}

function convertClearFile(context: DesktopContext): void {
  const text = decodeText(readCredentials(CLEAR_FILE, context));
  if (text === undefined) {
    const what = `${CLEAR_FILE} is neither UTF-8 nor UTF-16 text.`;
    throw new ExplainedError({ what, consequence: NOT_STARTED, fix: "Save it as UTF-8." });
  }
  store(passwordsIn(text), CLEAR_FILE, KEPT_FILE, context);
  try {
    context.user.provide(CLEAR_FILE, () => rmSync(CLEAR_FILE));
  } catch (error) {
    isUndeletable = true;
    const what = `${CLEAR_FILE} cannot be deleted (${errorCode(error)}).`;
    context.log.warn({ what, consequence: "The password stays readable there.", fix: "Remove it yourself." });
  }
}

const REWRITE = `Write the passwords to ${CLEAR_FILE}, or delete the file.`;

/** Returns the two passwords as they are stored. The second may be missing. */
function checkFile(path: string, context: DesktopContext): string[] {
  const bytes = readCredentials(path, context);
  const { length } = bytes;
  if (![PASSWORD_BYTES, 2 * PASSWORD_BYTES].includes(length)) {
    const what = `${path} has ${length} bytes, but vncpasswd writes 8 or 16.`;
    const fix = `To give the password as text, name the file ${CLEAR_FILE}.`;
    throw new ExplainedError({ what, consequence: NOT_STARTED, fix });
  }
  const passwords = [0, PASSWORD_BYTES].map((at) => bytes.toString("hex", at, at + PASSWORD_BYTES));
  if (passwords[0] === EMPTY_PASSWORD) throw lostProtection(`${path} holds an empty password.`, REWRITE);
  return passwords;
}

export function prepareVncPassword(context: DesktopContext): void {
  if (isThere(CLEAR_FILE, context)) convertClearFile(context);
  if (holdsPassword(KEPT_FILE, context)) {
    const [control, watching] = checkFile(KEPT_FILE, context);
    if (watching === control) {
      const what = `${KEPT_FILE} holds the same password for watching as for control.`;
      context.log.warn({ what, consequence: "Whoever may watch can take control.", fix: REWRITE });
    }
    restrict(KEPT_FILE, 0o400, context);
    if (!hasVariable(context)) return;
    context.log.warn({
      what: `VNC_PASSWORD is set, but ${KEPT_FILE} exists.`,
      consequence: "The file's password applies.",
      fix: "Delete the file to use the variable.",
    });
  } else if (hasVariable(context)) {
    store([context.settings.VNC_PASSWORD], "VNC_PASSWORD", TEMPORARY_FILE, context);
  }
}

function namesInConfig({ user }: DesktopContext): string[] {
  try {
    return user.provide("/config", () => readdirSync("/config"));
  } catch {
    return [];
  }
}

/** An init script may have written the file since, or have taken the place of the step that reads it. */
export function confirmVncPassword(context: DesktopContext): void {
  const isPending = findPasswordFile(context)
    ? isThere(CLEAR_FILE, context) && !isUndeletable
    : hasVariable(context) || isThere(CLEAR_FILE, context);
  if (isPending) prepareVncPassword(context);
  if (findPasswordFile(context)) return;
  const misnamed = namesInConfig(context).find((name) => MISNAMED.test(name));
  if (!misnamed) return;
  throw lostProtection(`${quote(`/config/${misnamed}`)} sets no VNC password.`, `Rename it to ${CLEAR_FILE}.`);
}

function passwordFileInArguments({ params, workdir }: ServiceDefinition, context: DesktopContext): string | undefined {
  const obfuscated = xvncOption(params, "Password");
  if (obfuscated) {
    writeCredentials(TEMPORARY_FILE, Buffer.from(obfuscated, "hex"), 0o400, context);
    return TEMPORARY_FILE;
  }
  const named = xvncOption(params, "PasswordFile", "rfbauth");
  // A copy of the original image's arguments names this file even when it is empty.
  return named && named !== KEPT_FILE ? resolve(workdir, named) : undefined;
}

/** The file with the user's own password, if there is one. The X server's arguments may give it too. */
export function findOwnPasswordFile(context: DesktopContext, xvnc: ServiceDefinition | undefined): string | undefined {
  const path = findPasswordFile(context) ?? (xvnc && passwordFileInArguments(xvnc, context));
  if (path) checkFile(path, context);
  return path;
}
