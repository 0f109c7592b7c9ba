import { closeSync, existsSync, openSync, readdirSync, statSync } from "node:fs";
import { errorCode } from "@baseimage-gui/errors";
import type { DesktopContext } from "../context.ts";

const FOLDER = "/dev/dri";

function listDevices(): string[] {
  const paths = existsSync(FOLDER) ? readdirSync(FOLDER).map((name) => `${FOLDER}/${name}`) : [];
  return paths.filter((path) => statSync(path, { throwIfNoEntry: false })?.isCharacterDevice());
}

export function graphicsGroups({ GROUP_ID }: Record<string, string>): string | undefined {
  const groups = new Set(listDevices().map((device) => statSync(device).gid));
  return [...groups].filter((gid) => gid !== 0 && gid !== Number(GROUP_ID)).join(",") || undefined;
}

export function reportGraphicsAccess({ user, log }: DesktopContext): void {
  const devices = listDevices();
  if (devices.length === 0) log.info(`Hardware acceleration is unavailable: the container has no ${FOLDER} device.`);
  for (const device of devices) {
    try {
      user.act(() => closeSync(openSync(device, "r+")));
      log.info(`[ OK ] The application can use ${device}.`);
    } catch (error) {
      log.info(
        `[ ERR ] The application cannot open ${device} (${errorCode(error)}). It renders in software. Pass the device with --device, and give it a group other than root's that may read and write it.`,
      );
    }
  }
}
