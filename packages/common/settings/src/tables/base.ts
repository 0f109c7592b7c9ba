import { absolutePath, boolean, id, integer, listOf, matching, optional, text, umask, word } from "../kinds.ts";
import type { Kind, SettingsTable } from "../setting.ts";

const packages = listOf(matching(/^[^-]/, "a package's name"), "spaces");

const MOST_ARGUMENTS = 1000;
/** As in a service's `params`: spaces and quotes are part of an argument, and empty lines are none. */
const argumentLines: Kind<string[]> = {
  expects: `one argument on each line, up to ${MOST_ARGUMENTS} lines`,
  verbatim: true,
  parse(value) {
    const lines = value.split(/\r?\n/).filter(Boolean);
    return lines.length <= MOST_ARGUMENTS ? lines : undefined;
  },
};

export const base = {
  USER_ID: { summary: "The user that the application runs as.", kind: id, fallback: "1000", strict: true },
  GROUP_ID: { summary: "The group that the application runs as.", kind: id, fallback: "1000", strict: true },
  SUP_GROUP_IDS: { summary: "Further groups of the application.", kind: listOf(id), fallback: "", strict: true },
  UMASK: {
    summary: "The permissions that the application's new files lack.",
    kind: umask,
    fallback: "0022",
    strict: true,
  },
  LANG: {
    summary: "The locale. If the image lacks it, programs still use UTF-8.",
    kind: text,
    fallback: "en_US.UTF-8",
  },
  TZ: { summary: "The time zone, such as `Europe/Paris`.", kind: word, fallback: "Etc/UTC" },
  KEEP_APP_RUNNING: {
    summary: "Start the application again when it ends, instead of stopping the container.",
    kind: boolean,
    fallback: "0",
  },
  APP_ARGUMENTS: {
    summary: "[Arguments for the application](using.md#opening-files), such as a file. It gets them at every launch.",
    kind: argumentLines,
    fallback: "",
  },
  APP_NICENESS: {
    summary: "The application's niceness. Below 0 needs `--cap-add SYS_NICE`.",
    kind: integer(-20, 19),
    fallback: "0",
  },
  APP_CORE_DUMPS: {
    summary: "Let the application dump its memory when it crashes, up to the hard limit of `--ulimit core`.",
    kind: boolean,
    fallback: "0",
  },
  INSTALL_PACKAGES: { summary: "Packages to install at start. Needs root.", kind: packages, fallback: "" },
  PACKAGES_MIRROR: {
    summary: "A mirror to use in place of the distribution's main repository. Needs root.",
    kind: optional(matching(/^[a-z][a-z0-9+]*:\/\/?[^\s"']+$/i, "a URL")),
    fallback: "",
  },
  CONTAINER_DEBUG: { summary: "Log more, from the supervisor and the services.", kind: boolean, fallback: "0" },
  SERVICES_GRACETIME: {
    summary: "Milliseconds that the application and the services get, together, to exit on a stop.",
    kind: integer(0, 86_400_000),
    fallback: "5000",
  },
  TAKE_CONFIG_OWNERSHIP: {
    summary: "Give [the files in `/config`](storage.md#owners) to `USER_ID` and `GROUP_ID` at start.",
    kind: boolean,
    fallback: "1",
    strict: true,
  },
  TAKE_EMPTY_STORAGE: {
    summary: "Give [an empty mount of root's at `/storage`](storage.md#owners) to `USER_ID` and `GROUP_ID` at start.",
    kind: boolean,
    fallback: "0",
  },
} satisfies SettingsTable;

/** Set by packagers, with `set-cont-env`. */
export const packaging = {
  APP_NAME: { summary: "The application's name.", kind: text, fallback: "DockerApp" },
  APP_VERSION: { summary: "The application's version.", kind: text, fallback: "" },
  DOCKER_IMAGE_VERSION: { summary: "The version of the application's image.", kind: text, fallback: "" },
  DOCKER_IMAGE_PLATFORM: { summary: "The image's platform; set when it is built.", kind: text, fallback: "" },
  INSTALL_PACKAGES_INTERNAL: {
    summary: "Packages to install at start, after the user's.",
    kind: packages,
    fallback: "",
  },
  SUP_GROUP_IDS_INTERNAL: {
    summary: "Further groups, beside the user's. Any `SUP_GROUP_IDS_INTERNAL_*` counts too.",
    kind: listOf(id),
    fallback: "",
    strict: true,
  },
  XDG_RUNTIME_DIR: {
    summary: "The application's folder for sockets. It is emptied at start, unless it is in a mount.",
    kind: absolutePath,
    fallback: "/tmp/run/user/app",
  },
} satisfies SettingsTable;
