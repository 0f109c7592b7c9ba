import { execFileSync } from "node:child_process";
import { statSync } from "node:fs";
import { NOT_STARTED as consequence, ExplainedError } from "@baseimage-gui/errors";
import { firstLine, listFolder, nonEmptyLines } from "@baseimage-gui/files";
import { readValueFile } from "@baseimage-gui/programs";
import { kinds } from "@baseimage-gui/settings";
import type { Context } from "../flavour.ts";
import { type GroupDefinition, refuseAccount, type UserDefinition } from "./accounts.ts";

type Attribute = (name: string) => Promise<string | undefined>;
type Kind = "user" | "group";

function attributesIn(source: string, { environment, log, signal }: Context): Attribute {
  return async (name) => {
    const path = `${source}/${name}`;
    const reading = await readValueFile(path, { environment, signal, consequence, onLines: log.lines, warn: log.warn });
    if (!reading?.status) return reading?.text;
    const fix = "It must print the value and exit with 0.";
    throw new ExplainedError({ what: `${path} failed with status ${reading.status}.`, consequence, fix });
  };
}

const scalar = (text = ""): string => kinds.tidy(firstLine(text));

async function readId(attribute: Attribute, file: string, subject: string, source: string): Promise<number> {
  const id = kinds.id.parse(scalar(await attribute(file)));
  if (id !== undefined) return id;
  throw refuseAccount(`${subject} defined at ${source} is not valid.`, `Put ${kinds.id.expects} in ${source}/${file}.`);
}

async function* readFolder(kind: Kind, context: Context): AsyncGenerator<[GroupDefinition, Attribute]> {
  for (const entry of listFolder(`/etc/cont-${kind}s.d`)) {
    const source = `/etc/cont-${kind}s.d/${entry.name}`;
    if (!statSync(source, { throwIfNoEntry: false })?.isDirectory()) continue;
    const attribute = attributesIn(source, context);
    const disabled = kinds.boolean.parse(scalar((await attribute("disabled")) ?? "0") || "1");
    if (disabled === undefined) {
      throw refuseAccount(`${source}/disabled is not valid.`, `It must be empty, or hold ${kinds.boolean.expects}.`);
    }
    if (disabled) continue;
    const name = scalar(await attribute("name")) || entry.name;
    if (!/^[a-z_][a-z0-9_-]*$/.test(name)) {
      const fix = "Use lower-case letters, digits, _ and -, and start with a letter or _.";
      throw refuseAccount(`${kind} name defined at ${source} is not valid.`, fix);
    }
    yield [{ source, name, id: await readId(attribute, "id", `${kind} id`, source) }, attribute];
  }
}

export async function readGroupDefinitions(context: Context): Promise<GroupDefinition[]> {
  const groups: GroupDefinition[] = [];
  for await (const [group] of readFolder("group", context)) groups.push(group);
  return groups;
}

function hashPassword(password: string): string {
  return execFileSync("/opt/base/bin/mkpasswd", { input: password, encoding: "utf8", env: {} }).trim();
}

export async function readUserDefinitions(context: Context): Promise<UserDefinition[]> {
  const users: UserDefinition[] = [];
  for await (const [user, attribute] of readFolder("user", context)) {
    const password = firstLine((await attribute("password")) ?? "");
    users.push({
      ...user,
      gid: await readId(attribute, "gid", "group id", user.source),
      home: scalar(await attribute("home")) || "/dev/null",
      groups: nonEmptyLines((await attribute("grps")) ?? "")
        .map(kinds.tidy)
        .filter(Boolean),
      hash: password ? hashPassword(password) : scalar(await attribute("password_hash")) || "!",
    });
  }
  return users;
}
