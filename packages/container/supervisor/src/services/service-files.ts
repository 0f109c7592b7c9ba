import { ExplainedError, NOT_STARTED, quote } from "@baseimage-gui/errors";
import { firstLine, nonEmptyLines } from "@baseimage-gui/files";
import { type Kind, kinds } from "@baseimage-gui/settings";
import { readRows } from "../accounts/databases.ts";
import type { ServiceDefinition } from "./definition.ts";

const DAY = 86_400;
const INTERVALS = new Map([
  ["hourly", 3600],
  ["daily", DAY],
  ["weekly", 7 * DAY],
  ["monthly", 30 * DAY],
  ["yearly", 365 * DAY],
]);
const LONGEST_TIMER = 2 ** 31 - 1;

type Parser<Value> = (text: string, path: string) => Value;

function parseAs<Value>(kind: Kind<Value>, line: string, path: string): Value {
  const value = kind.parse(kind.verbatim ? line : kinds.tidy(line));
  if (value !== undefined) return value;
  throw new ExplainedError({
    what: `${path} gives ${quote(line)}.`,
    consequence: NOT_STARTED,
    fix: `It must be ${kind.expects}.`,
  });
}

const scalar =
  <Value>(kind: Kind<Value>): Parser<Value> =>
  (text, path) =>
    parseAs(kind, firstLine(text), path);

const list =
  <Item>(kind: Kind<Item>): Parser<Item[]> =>
  (text, path) =>
    nonEmptyLines(text)
      .filter((line) => kind.verbatim || line.trim())
      .map((line) => parseAs(kind, line, path));

/** An empty file is true. */
export const flag: Parser<boolean> = scalar({
  ...kinds.boolean,
  parse: (text) => text === "" || kinds.boolean.parse(text),
});

const account = (database: "passwd" | "group"): Kind<number> => ({
  expects: `a number, or a name in /etc/${database}`,
  parse: (text) =>
    kinds.id.parse(text) ?? kinds.id.parse(readRows(`/etc/${database}`).find(([name]) => name === text)?.[2] ?? ""),
});

const interval: Kind<number> = {
  expects: `a number of seconds, or ${[...INTERVALS.keys()].join(", ")}`,
  parse: (text) => INTERVALS.get(text.toLowerCase()) ?? kinds.integer(0, 2 ** 32).parse(text),
};

/** The line is not quoted in the error: it may be a password. */
const variables: Parser<Record<string, string>> = (text, path) => {
  const pairs = text.split("\n").flatMap((line, index) => {
    if (/^\s*(#|$)/.test(line)) return [];
    const match = /^\s*([^=\s]+)=(.*)$/s.exec(line);
    if (match) return [match.slice(1)];
    const fix = "Write NAME=VALUE, with no space before the =.";
    throw new ExplainedError({ what: `Line ${index + 1} of ${path} sets no variable.`, consequence: NOT_STARTED, fix });
  });
  return Object.fromEntries(pairs);
};

const milliseconds = scalar(kinds.integer(0, LONGEST_TIMER));

type Reader = Parser<Partial<ServiceDefinition>>;
const into =
  <Key extends keyof ServiceDefinition>(key: Key, parse: Parser<ServiceDefinition[Key]>): Reader =>
  (text, path) => ({ [key]: parse(text, path) });

/** The files of a service's folder that hold a value. */
export const valueFiles: Record<string, Reader> = {
  params: into("params", list(kinds.text)),
  environment: into("environment", variables),
  environment_extra: into("environmentExtra", variables),
  uid: into("uid", scalar(account("passwd"))),
  gid: into("gid", scalar(account("group"))),
  sgid: into("groups", list(account("group"))),
  umask: into("umask", scalar(kinds.umask)),
  priority: into("priority", scalar(kinds.integer(-20, 19))),
  workdir: into("workdir", scalar(kinds.matching(/./, "a path"))),
  min_running_time: into("minRunningTime", milliseconds),
  ready_timeout: into("readyTimeout", milliseconds),
  sync: into("sync", flag),
  respawn: into("respawn", flag),
  interval: into("interval", scalar(interval)),
  ignore_failure: into("ignoreFailure", flag),
  shutdown_on_terminate: into("shutdownOnTerminate", flag),
};

export const knownFiles = [...Object.keys(valueFiles), "disabled", "run", "is_ready", "kill", "finish"];
