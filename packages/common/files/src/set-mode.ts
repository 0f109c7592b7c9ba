import { chmodSync, fchmodSync } from "node:fs";
import { errorCode } from "@baseimage-gui/errors";

const REFUSALS = ["EPERM", "EACCES", "ENOTSUP", "ENOSYS", "EINVAL"];

/** For a path or a descriptor. False where the file system refuses, as many shares do: their mount decides the modes. */
export function setMode(file: string | number, mode: number): boolean {
  try {
    if (typeof file === "number") fchmodSync(file, mode);
    else chmodSync(file, mode);
    return true;
  } catch (error) {
    if (REFUSALS.includes(errorCode(error) ?? "")) return false;
    throw error;
  }
}
