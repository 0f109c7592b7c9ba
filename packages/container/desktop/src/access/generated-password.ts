// The VNC password of a container that has been given none.
import { ExplainedError, NOT_STARTED } from "@baseimage-gui/errors";
import { decodeText, fillRandomly } from "@baseimage-gui/files";
import { GENERATED_VNC_PASSWORD_FILE } from "@baseimage-gui/protocol";
import { obfuscate } from "@baseimage-gui/rfb/password";
import type { DesktopContext } from "../context.ts";
import { isThere, readCredentials, restrict, writeCredentials } from "./config-file.ts";

const KEPT_FILE = "/config/.vncpass_generated";
/** Without 0, 1, I, O, l and o, which people misread. Eight of these are 46 bits. */
const ALPHABET = "23456789ABCDEFGHJKLMNPQRSTUVWXYZabcdefghijkmnpqrstuvwxyz";
const LENGTH = 8;
const FORM = new RegExp(`^[${ALPHABET}]{${LENGTH}}$`);

const generatePassword = (): string =>
  Array.from(fillRandomly(new Uint32Array(LENGTH)), (random) => ALPHABET[random % ALPHABET.length]).join("");

/** The application can write the file, so nothing else in it reaches the log. */
function readKept(context: DesktopContext): string | undefined {
  if (!isThere(KEPT_FILE, context)) return undefined;
  const bytes = readCredentials(KEPT_FILE, context);
  const text = decodeText(bytes)?.trim();
  // A power cut can leave zeros.
  if (text === "" || bytes.every((byte) => byte === 0)) return undefined;
  if (text === undefined || !FORM.test(text)) {
    throw new ExplainedError({
      what: `${KEPT_FILE} does not hold a generated password.`,
      consequence: NOT_STARTED,
      fix: "Delete the file to get a new one. For a password of your own, set VNC_PASSWORD.",
    });
  }
  restrict(KEPT_FILE, 0o400, context);
  return text;
}

function keepNew(context: DesktopContext): string {
  const password = generatePassword();
  try {
    // The start does not wait for the disk: if a power cut loses the file, the next start prints another password.
    writeCredentials(KEPT_FILE, Buffer.from(`${password}\n`), 0o400, context, false);
  } catch (error) {
    if (!(error instanceof ExplainedError)) throw error;
    context.log.warn({ ...error.explanation, consequence: "The next start has another password." });
  }
  return password;
}

/** Returns the password, and puts it where the X server and the web server read it. */
export function provideGeneratedPassword(context: DesktopContext): string {
  const password = readKept(context) ?? keepNew(context);
  writeCredentials(GENERATED_VNC_PASSWORD_FILE, obfuscate(password), 0o400, context);
  return password;
}
