import { repositories } from "../distributions.ts";
import { shellWord } from "../shell-word.ts";
import { byReason } from "../survey/application.ts";
import {
  type Application,
  joinLines,
  type Line,
  linesOf,
  SOFTWARE_FOLDER,
  type SoftwareFile,
  usesApk,
} from "./application.ts";

export const ICON_FILE = "icon";
const WIDTH = 110;

/** Words in lines that start with `indent`, apart from the first, and that end with `ending`, apart from the last. */
function wrapped(words: string[], indent: string, ending = ""): string {
  const lines = [""];
  for (const word of words) {
    if (`${lines.at(-1)} ${word}`.length > WIDTH) lines.push(`${indent}${word}`);
    else lines.push(`${lines.pop()} ${word}`.replace(/^ (?! )/, ""));
  }
  return lines.join(`${ending}\n`);
}

const readable = (text: string): string => (/^[\w .+~:-]+$/.test(text) ? `"${text}"` : shellWord(text));

function fetching({ name, download }: SoftwareFile): { copy: Line; command: string } {
  if (!download) return { copy: `COPY ${SOFTWARE_FOLDER}/${name} /tmp/${name}`, command: "" };
  const command = `download-file ${shellWord(download.url)} /tmp/${name} \\\n      --sha256 ${download.sha256} \\\n && `;
  return { copy: undefined, command };
}

function unpackingStage(file: SoftwareFile): Line[] {
  const { copy, command } = fetching(file);
  return [
    "",
    "# In a stage of its own, the original takes no room in the image.",
    `FROM \${BASE} AS software`,
    copy,
    `RUN ${command}unpack-app /tmp/${file.name} ${file.folder}`,
    "",
  ];
}

function keptFiles(application: Application): Line[] {
  const { helpFolders = [], abilities } = application;
  const translations = abilities?.translations && !usesApk(application) ? ["/usr/share/locale"] : [];
  const patterns = [...helpFolders, ...translations].map((folder) => `'${folder}/*'`).join(" ");
  return [
    helpFolders.length > 0 && "# The image leaves out /usr/share/doc, where this application has its help.",
    translations.length > 0 &&
      "# The image leaves out translations. '/usr/share/locale/de/*' would keep only the German ones.",
    patterns !== "" && `RUN printf 'path-include=%s\\n' ${patterns} >/etc/dpkg/dpkg.cfg.d/zz-application`,
  ];
}

function installation(application: Application): Line[] {
  const { file, packages, additions = {} } = application;
  const deb = file && !file.folder ? { ...fetching(file), path: `/tmp/${file.name}` } : undefined;
  const font = usesApk(application) ? "ttf-dejavu" : "fonts-dejavu-core";
  const names = new Set([deb?.path ?? application.package ?? [], packages, font, Object.keys(additions)].flat());
  const foreign = [...names].some((name) => name.endsWith(":i386")) ? "dpkg --add-architecture i386 \\\n && " : "";
  const comment = ([these, why]: [string[], string]): string =>
    wrapped(`# ${these.length > 1 ? "Each of " : ""}${these.join(", ")} ${why}.`.split(" "), "#   ");
  return [
    deb?.copy,
    "# Few packages bring a font of their own.",
    ...byReason(additions).map(comment),
    `RUN ${foreign}${deb?.command ?? ""}${wrapped(["add-pkg", ...names], "      ", " \\")}${deb ? ` \\\n && rm ${deb.path}` : ""}`,
  ];
}

function iconSteps({ icon }: Application): Line[] {
  if (!icon) return [];
  const path = typeof icon === "string" ? icon : `/tmp/${ICON_FILE}`;
  return [
    typeof icon !== "string" && `COPY ${ICON_FILE} ${path}`,
    `RUN install_app_icon.sh ${shellWord(path)} || echo "The page keeps the generic icon."`,
  ];
}

/** A package is asked in each build, so the version stays right after an update. */
function versionOf(application: Application): string | undefined {
  const { version } = application;
  if (typeof version !== "object") return version && readable(version);
  const name = shellWord(version.ofPackage);
  return usesApk(application)
    ? `"$(sed -n '/^P:${name}$/,/^V:/s/^V:\\(.*\\)-r[0-9]*$/\\1/p' /lib/apk/db/installed)"`
    : `"$(dpkg-query --show --showformat '\${Version}' ${name} | sed -E 's/^[0-9]*:|[+~.](dfsg|ds|repack).*|-[^-]*$//g')"`;
}

export function dockerfileOf(application: Application): string {
  const { name, distribution, base = `${repositories.gui}:${distribution.name}`, file, abilities } = application;
  const version = versionOf(application);
  return joinLines([
    `ARG BASE=${base}`,
    ...(file?.folder ? unpackingStage(file) : []),
    `FROM \${BASE}`,
    "",
    ...keptFiles(application),
    ...installation(application),
    file?.folder && `COPY --from=software ${file.folder} ${file.folder}`,
    ...linesOf(application.buildSteps),
    ...iconSteps(application),
    "",
    "# When the user quits the application, it starts again.",
    ["ENV KEEP_APP_RUNNING=1", abilities?.sound && "WEB_AUDIO=1", abilities?.printing && "WEB_PRINT=1"]
      .filter(Boolean)
      .join(" "),
    "COPY startapp.sh /startapp.sh",
    "RUN chmod +x /startapp.sh \\",
    version && ` && set-cont-env APP_VERSION ${version} \\`,
    ` && set-cont-env APP_NAME ${readable(name)}`,
  ]);
}
