import { accessSync, constants, readFileSync } from "node:fs";
import { errorCode } from "@baseimage-gui/errors";
import type { Answers } from "@baseimage-gui/protocol/probe";

function isDenied(path: string, mode: number): boolean {
  try {
    accessSync(path, mode);
    return false;
  } catch (error) {
    // A read-only mount is what its user has asked for.
    return errorCode(error) === "EACCES";
  }
}

/** Takes on the ids of the process `pid` for good, and tries the files with them. */
export function tryAccessAs(pid: number, paths: string[]): Answers["access"] {
  const status = readFileSync(`/proc/${pid}/status`, "utf8");
  const idsOf = (name: string): number[] =>
    new RegExp(`^${name}:.*`, "m").exec(status)?.[0].match(/\d+/g)?.map(Number) ?? [];
  const [[user = 0], [group = 0]] = [idsOf("Uid"), idsOf("Gid")];
  const posix = process as Required<NodeJS.Process>;
  if (posix.getuid() === 0) {
    posix.setgroups(idsOf("Groups"));
    posix.setgid(group);
    posix.setuid(user);
  }
  const denied = (mode: number): string[] => paths.filter((path) => isDenied(path, mode));
  return { user, unreadable: denied(constants.R_OK), unwritable: denied(constants.W_OK) };
}
