// /etc/machine-id leads to a checked copy in /tmp, since the application's user can write the volume's own file.
import { lstatSync } from "node:fs";
import { errorCode } from "@baseimage-gui/errors";
import { decodeText, fillRandomly, readRegularFile, setLink, writeFileAtomically } from "@baseimage-gui/files";
import { tryTo } from "../boot/folders.ts";
import type { Context } from "../flavour.ts";
import { claimFolder } from "./own-folder.ts";

const STORED = "/config/machine-id";
const COPY = "/tmp/.machine/id";
const LONGEST_FILE = 1024;

const tidy = (text: string): string => text.trim().replaceAll("-", "").toLowerCase();

/** Empty if there is none yet, and undefined if the file cannot be read. */
function readStored({ user }: Context): string | undefined {
  try {
    const text = decodeText(user.provide(STORED, () => readRegularFile(STORED, LONGEST_FILE)));
    return text && tidy(text);
  } catch (error) {
    return errorCode(error) === "ENOENT" ? "" : undefined;
  }
}

function volumeId(context: Context): string {
  const stored = readStored(context);
  if (stored && /^(?!0+$)[0-9a-f]{32}$/.test(stored)) return stored;
  const id = fillRandomly(Buffer.alloc(16)).toString("hex");
  if (stored === "") {
    tryTo(context, () => context.user.provide(STORED, () => writeFileAtomically(STORED, `${id}\n`)));
  } else if (stored !== undefined || !context.user.obstacleIn("/config")) {
    // A /config that is closed to the user is explained by a later step.
    context.log.warn({
      what: `${STORED} is not a readable file of 32 hexadecimal digits.`,
      consequence: "The machine id is another at every start.",
      fix: "Correct it, or remove it to get a new one that lasts.",
    });
  }
  return id;
}

/** An id that is mounted, or that the packager has put in the image as a plain file, stays in force. */
export function provideMachineId(context: Context): void {
  const id = volumeId(context);
  tryTo(context, () => {
    claimFolder("/tmp/.machine");
    writeFileAtomically(COPY, `${id}\n`);
    if (!lstatSync("/etc/machine-id", { throwIfNoEntry: false })?.size) setLink("/etc/machine-id", `..${COPY}`);
  });
}
