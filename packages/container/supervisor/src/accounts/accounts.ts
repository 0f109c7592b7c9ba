import { ExplainedError, NOT_STARTED, quote } from "@baseimage-gui/errors";
import type { Identity } from "../identity/identity.ts";
import { NO_LOGIN } from "./login.ts";

export interface GroupDefinition {
  source: string;
  name: string;
  id: number;
}

export interface UserDefinition extends GroupDefinition {
  gid: number;
  home: string;
  groups: string[];
  hash: string;
  shell?: string;
}

/** Each database as rows of fields. */
export type Databases = Record<"passwd" | "group" | "shadow" | "gshadow", string[][]>;

export interface Definitions {
  groups: GroupDefinition[];
  users: UserDefinition[];
  app: Identity & { home: string; shell?: string };
  /** A mount may hide groups of the image, so a definition that names a missing one is not at fault. */
  isGroupFileMounted?: boolean;
}

const FIRST_ORDINARY_ID = 1000;

export function refuseAccount(what: string, fix: string): ExplainedError {
  return new ExplainedError({ what, consequence: NOT_STARTED, fix });
}

function checkUnique(kind: string, definitions: GroupDefinition[]): void {
  for (const [index, { name, id, source }] of definitions.entries()) {
    if (name === "app")
      throw refuseAccount(`${kind} 'app' already exists.`, `Remove ${source}: USER_ID and GROUP_ID define it.`);
    const twin = definitions.slice(0, index).find((other) => other.name === name || other.id === id);
    const subject = twin?.name === name ? `${kind} '${name}'` : `${kind} ID '${id}'`;
    if (twin)
      throw refuseAccount(`${subject} already exists.`, `Change ${source} or ${twin.source}, which both define it.`);
  }
}

/** A lookup by id finds the first row, so `app` comes before any that shares its id. Only root keeps its name. */
function arrange(defined: string[][], app: string[], inherited: string[][]): string[][] {
  const isReplaced = ([name, , id]: string[]): boolean =>
    name === "app" || defined.some((row) => row[0] === name || row[2] === id);
  const kept = inherited.filter((row) => !isReplaced(row));
  const isSystem = ([, , id]: string[]): boolean => Number(id) < FIRST_ORDINARY_ID;
  const first = [...defined, ...kept.filter(isSystem)].sort((a, b) => Number(a[2]) - Number(b[2]));
  const twin = app[2] === "0" ? -1 : first.findIndex((row) => row[2] === app[2]);
  first.splice(twin < 0 ? first.length : twin, 0, app);
  return [...first, ...kept.filter((row) => !isSystem(row))].map((row) => [...row]);
}

function join(group: string[], user: string): void {
  group[3] = [...new Set([...(group[3] ?? "").split(",").filter(Boolean), user])].join(",");
}

function passwdRow({ name, id, gid, home, hash, source, shell = NO_LOGIN }: UserDefinition): string[] {
  if (/[:\n]/.test(home + hash)) {
    throw refuseAccount(
      `The home or password hash of ${name} (${source}) holds a colon or a line end.`,
      "Take it out: it would break the account files.",
    );
  }
  return [name, "x", String(id), String(gid), "", home, shell];
}

/** The image's own accounts, with the definitions in place of those of the same name or id, and `app`. */
export function buildAccounts(inherited: Databases, definitions: Definitions): Databases {
  const { groups, users, app, isGroupFileMounted } = definitions;
  checkUnique("group", groups);
  checkUnique("user", users);
  const named = (rows: string[][], name: string | undefined): string[] | undefined =>
    rows.find((row) => row[0] === name);

  const groupRow = (name: string, id: number): string[] => [
    name,
    "x",
    String(id),
    named(inherited.group, name)?.[3] ?? "",
  ];
  const group = arrange(
    groups.map(({ name, id }) => groupRow(name, id)),
    groupRow("app", app.gid),
    inherited.group,
  );
  const withId = (id: number): string[] | undefined => group.find((row) => row[2] === String(id));

  for (const { name, gid, source, groups: memberships } of users) {
    if (!withId(gid) && !isGroupFileMounted)
      throw refuseAccount(
        `group ID '${gid}' doesn't exist.`,
        `Define it in /etc/cont-groups.d, or correct ${source}/gid.`,
      );
    for (const wanted of memberships) {
      const row = named(group, wanted);
      if (!row && isGroupFileMounted) continue;
      if (!row)
        throw refuseAccount(
          `group ${quote(wanted)} doesn't exist.`,
          `Define it in /etc/cont-groups.d, or correct ${source}/grps.`,
        );
      join(row, name);
    }
  }
  join(named(group, "app") as string[], "app");
  for (const id of app.groups.filter((other) => other !== 0 && other !== app.gid)) {
    if (!withId(id)) group.push([`grp${id}`, "x", String(id), ""]);
    join(withId(id) as string[], "app");
  }

  const appUser = { ...app, name: "app", id: app.uid, groups: [], hash: "!", source: "HOME" };
  const passwd = arrange(users.map(passwdRow), passwdRow(appUser), inherited.passwd);
  // Java and ssh take the home from the first row with their id, not from HOME, and terminals the shell.
  if (app.uid === 0) for (const row of passwd) if (row[2] === "0") row.splice(5, 2, app.home, app.shell ?? NO_LOGIN);
  for (const row of group)
    row[3] = (row[3] ?? "")
      .split(",")
      .filter((member) => named(passwd, member))
      .join(",");

  const shadow = passwd.map(([name = ""]) => {
    const hash = [...users, appUser].find((user) => user.name === name)?.hash;
    return (hash ? undefined : named(inherited.shadow, name)) ?? [name, hash ?? "!", "", "0", "", "", "", "", ""];
  });
  return { passwd, group, shadow, gshadow: group.map(([name = ""]) => [name, "*", "", ""]) };
}
