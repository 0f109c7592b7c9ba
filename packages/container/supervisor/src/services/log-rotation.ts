import { readFileSync } from "node:fs";
import { decodeText, listFolder, realPathOf, writeFileAtomically } from "@baseimage-gui/files";
import { emptyFolder } from "../boot/empty-folder.ts";
import { makeFolder } from "../boot/folders.ts";
import type { BuiltInService } from "../flavour.ts";

const FOLDER = "/etc/cont-logrotate.d";
const COPIES = "/tmp/run/logrotate";

/** logrotate passes over a file with Windows line ends, or with the mode or owner that a NAS gives it. */
function copyConfiguration(): void {
  // In a mounted /tmp of the application's user, that user could have put a link on the way.
  if (realPathOf(`${COPIES}/logs`) !== `${realPathOf("/tmp")}/run/logrotate/logs`)
    throw new Error(`${COPIES} has been replaced by a link.`);
  emptyFolder(`${COPIES}/logs`);
  for (const { name } of listFolder(FOLDER).filter((entry) => !entry.isDirectory())) {
    const bytes = readFileSync(`${FOLDER}/${name}`);
    writeFileAtomically(`${COPIES}/logs/${name}`, decodeText(bytes) ?? bytes);
  }
  const main = readFileSync("/opt/base/etc/logrotate.conf", "utf8");
  writeFileAtomically(`${COPIES}/logrotate.conf`, main.replaceAll(FOLDER, `${COPIES}/logs`));
}

export const logrotate: BuiltInService = ({ settings }) => {
  const disabled = listFolder(FOLDER).length === 0;
  // Now, before the application runs and could take the name.
  if (!disabled) makeFolder(`${COPIES}/logs`, 0o755);
  return {
    disabled,
    run: "/opt/base/libexec/rotate-logs",
    params: [...(settings.CONTAINER_DEBUG ? ["--verbose"] : []), `${COPIES}/logrotate.conf`],
    prepare: copyConfiguration,
  };
};
