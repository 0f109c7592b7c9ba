import { type Distribution, repositories } from "../distributions.ts";
import { shellWord } from "../shell-word.ts";
import type { Sandbox } from "../survey/needs.ts";
import { composeFileOf } from "./compose.ts";

export interface Application {
  package: string;
  /** A line of shell. */
  command: string;
  name: string;
  distribution: Distribution;
  /** In place of the distribution's base image, and of its package manager. */
  base?: string;
  manager?: "apt" | "apk";
  /** Paths in the image. */
  icon?: string;
  directory?: string;
  /** Further packages, each with its reason. */
  additions?: Record<string, string>;
  /** Folders of /usr/share/doc to install, which slim images otherwise leave out. */
  helpFolders?: string[];
  sandbox?: Sandbox;
}

const usesApk = ({ manager, distribution }: Application): boolean =>
  manager ? manager === "apk" : distribution.family === "alpine";

const joinLines = (lines: (string | false | undefined)[]): string =>
  `${lines.filter((line) => typeof line === "string").join("\n")}\n`;

function dockerfileOf(application: Application): string {
  const { name, distribution, base = `${repositories.gui}:${distribution.name}`, icon, additions = {} } = application;
  const font = usesApk(application) ? "ttf-dejavu" : "fonts-dejavu-core";
  const help = (application.helpFolders ?? []).map((folder) => `'${folder}/*'`).join(" ");
  return joinLines([
    `ARG BASE=${base}`,
    `FROM \${BASE}`,
    "",
    help !== "" && "# The image leaves out /usr/share/doc, where this application has its help.",
    help !== "" && `RUN printf 'path-include=%s\\n' ${help} >/etc/dpkg/dpkg.cfg.d/zz-help`,
    "# Few packages bring a font of their own.",
    ...Object.entries(additions).map(([addition, why]) => `# ${addition} ${why}.`),
    `RUN add-pkg ${[application.package, font, ...Object.keys(additions)].join(" ")}`,
    icon && `RUN install_app_icon.sh ${shellWord(icon)} || echo "The page keeps the generic icon."`,
    "ENV KEEP_APP_RUNNING=1",
    "COPY startapp.sh /startapp.sh",
    `RUN chmod +x /startapp.sh && set-cont-env APP_NAME ${/^[\w .+-]+$/.test(name) ? `"${name}"` : shellWord(name)}`,
  ]);
}

function startScriptOf(application: Application): string {
  const { command, directory, sandbox } = application;
  return joinLines([
    "#!/bin/sh",
    !usesApk(application) && '# Games are installed outside the usual PATH.\nPATH="$PATH:/usr/games"',
    directory && `cd ${shellWord(directory)}`,
    sandbox &&
      `# ${sandbox.engine} does not start unless its sandbox can create namespaces, which Docker forbids by default.
if ! ${sandbox.check} 2>/dev/null; then
  echo "This container forbids ${sandbox.engine}'s sandbox, so it is off. Web pages are confined by the container alone."
  ${sandbox.off}
fi`,
    '# With "exec", the application itself is asked to stop, and can save first.',
    `exec ${command} "$@"`,
  ]);
}

/** The files of a packager's folder, by name. */
export function filesOf(application: Application): Record<string, string> {
  const service = application.package.replace(/[^a-z0-9]+/g, "-").replace(/-$/, "");
  return {
    Dockerfile: dockerfileOf(application),
    "startapp.sh": startScriptOf(application),
    "compose.yaml": composeFileOf(service),
  };
}
