import { shellWord } from "../shell-word.ts";
import { slugOf } from "../software/file-name.ts";
import { type Application, joinLines, linesOf, usesApk } from "./application.ts";
import { composeFileOf } from "./compose.ts";
import { dockerfileOf, ICON_FILE } from "./dockerfile.ts";

/** After ";" or "&", the arguments would be run as a command. */
const withArguments = (command: string): string => (/\$[@*1]|[;&]$/.test(command) ? command : `${command} "$@"`);

function startScriptOf(application: Application): string {
  const { command, directory, sandbox } = application;
  return joinLines([
    "#!/bin/sh",
    !usesApk(application) &&
      !application.file?.folder &&
      '# Games are installed outside the usual PATH.\nPATH="$PATH:/usr/games"',
    ...linesOf(application.preparations),
    application.abilities?.themeIcons &&
      `# Qt knows of no icon theme here, unless dark mode names one.
is-bool-val-true "\${DARK_MODE:-0}" || export QT_QPA_SYSTEM_ICON_THEME="\${QT_QPA_SYSTEM_ICON_THEME:-breeze}"`,
    directory && `cd ${shellWord(directory)}`,
    sandbox &&
      `# ${sandbox.engine} does not start unless its sandbox can create namespaces, which Docker forbids by default.
if ! ${sandbox.check} 2>/dev/null; then
  echo "This container forbids ${sandbox.engine}'s sandbox, so it is off. Web pages are confined by the container alone."
  ${sandbox.off}
fi`,
    '# With "exec", the application itself is asked to stop, and can save first. The arguments are files to open.',
    `exec ${withArguments(command)}`,
  ]);
}

/** The files of a packager's folder, by name. The image is named for the folder, since one package may give several. */
export function filesOf(application: Application, folderName = application.id): Record<string, string | Uint8Array> {
  const { icon } = application;
  return {
    Dockerfile: dockerfileOf(application),
    "startapp.sh": startScriptOf(application),
    "compose.yaml": composeFileOf(application.id, slugOf(folderName)),
    ".dockerignore":
      "# The build needs none of these, and your documents are not to reach it.\nstorage\nconfig\ntest-results\n",
    ...(typeof icon === "object" && { [ICON_FILE]: icon }),
  };
}
