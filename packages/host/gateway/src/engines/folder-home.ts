import { randomBytes } from "node:crypto";
import { existsSync, linkSync, mkdirSync, realpathSync, rmSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { changeDatabase } from "@baseimage-gui/accounts/database";
import { ExplainedError, errorCode } from "@baseimage-gui/errors";
import { readTextFile, writeFileAtomically } from "@baseimage-gui/files";
import { NOT_STARTED, type Place, wrongSetting } from "../options.ts";
import type { Home } from "./backend.ts";

/** Of two replicas that start at once, one makes it. */
function makeOnce(path: string, content: string): void {
  if (existsSync(path)) return;
  const draft = `${path}.${randomBytes(6).toString("hex")}`;
  writeFileAtomically(draft, content, { mode: 0o600, durable: true });
  try {
    linkSync(draft, path);
  } catch (error) {
    if (errorCode(error) !== "EEXIST") throw error;
  } finally {
    rmSync(draft);
  }
}

export function parseKey(text: string | undefined, place: string): Buffer {
  if (/^[\da-f]{64}$/i.test(text?.trim() ?? "")) return Buffer.from(text?.trim() ?? "", "hex");
  throw wrongSetting(
    `${place} does not hold 64 hexadecimal digits.`,
    "Restore it. If you remove it, everyone is logged out, and running desktops have to be stopped.",
  );
}

export function openFolder({ name, folder: given }: Place, mayMake: boolean): Home {
  const folder =
    given ?? join(process.env.XDG_STATE_HOME || join(homedir(), ".local/state"), "baseimage-gui/gateway", name);
  const [keyFile, usersFile] = [join(folder, "key"), join(folder, "htpasswd")];
  if (!mayMake && !existsSync(keyFile)) {
    const fix = "Give the same --name and --folder as the gateway has, or start that first.";
    throw new ExplainedError({
      what: `No gateway has used the folder ${folder}.`,
      consequence: "Nothing was done.",
      fix,
    });
  }
  try {
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    makeOnce(keyFile, `${randomBytes(32).toString("hex")}\n`);
    makeOnce(usersFile, "");
  } catch (error) {
    const what = `The folder ${folder} cannot be written (${errorCode(error)}).`;
    throw new ExplainedError({ what, consequence: NOT_STARTED, fix: "Name another with --folder." });
  }
  return {
    key: parseKey(readTextFile(keyFile, NOT_STARTED), keyFile),
    usersFile,
    refreshUsers: async () => {},
    changeUsers: (change) => changeDatabase(realpathSync(usersFile), change),
  };
}
