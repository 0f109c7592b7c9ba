import type { HeadlessSettings, SettingsTable } from "@baseimage-gui/settings";
import type { AppUser } from "./identity/app-user.ts";
import type { Log } from "./log.ts";
import type { ServiceDefinition } from "./services/definition.ts";

export interface Context<Values = HeadlessSettings> {
  settings: Values;
  /** The declarations of those settings. */
  table: SettingsTable;
  /** The container's environment, as scripts get it. */
  environment: Record<string, string>;
  user: AppUser;
  log: Log;
  /** Aborted when the container is asked to stop. */
  signal: AbortSignal;
}

/** Sorts among the scripts of /etc/cont-init.d by its name. It fails by throwing an `ExplainedError`. */
export type BootStep<Values = HeadlessSettings> = (context: Context<Values>) => void | Promise<void>;

/** Sorts among the files of /etc/cont-env.d by its name. Undefined sets nothing. */
export type BuiltInVariable = (environment: Record<string, string>) => string | undefined | Promise<string | undefined>;

/** What a folder in /etc/services.d means where its own files say nothing. */
export type BuiltInService<Values = HeadlessSettings> = (context: Context<Values>) => Partial<ServiceDefinition>;

/** The name of something that is on, for the start's summary. Undefined while it is off. */
export type SwitchedOn<Values = HeadlessSettings> = (context: Context<Values>) => string | undefined;

/** A line of the start's summary, on where to connect. `services` are those that will run. */
export type WayIn<Values = HeadlessSettings> = (
  context: Context<Values>,
  services: Map<string, ServiceDefinition>,
) => string;

/** Has the last word on the services, after a packager's files. It fails by throwing an `ExplainedError`. */
export type Amendment<Values = HeadlessSettings> = (
  context: Context<Values>,
  services: Map<string, ServiceDefinition>,
) => void;

/** What an image does at start. A file of the same name replaces a built-in step or variable. */
export interface Flavour<Values = HeadlessSettings> {
  /** They run before the start writes anything in /config. They log no progress. */
  firstSteps?: BootStep<Values>[];
  bootSteps?: Record<string, BootStep<Values>>;
  /** They run when all init scripts have, and so see what those have installed or written. They log no progress. */
  lastSteps?: BootStep<Values>[];
  services?: Record<string, BuiltInService<Values>>;
  amendments?: Amendment<Values>[];
  switchedOn?: SwitchedOn<Values>[];
  waysIn?: WayIn<Values>[];
  /** Whether programs can be started beside the application, with `open-in-app`. */
  hasLauncher?: boolean;
}

/** The part of a flavour that decides the environment, before PID 1 has it. */
export interface EnvironmentFlavour {
  table: SettingsTable;
  variables: Record<string, BuiltInVariable>;
}

export function combineFlavours<Values>(...parts: Flavour<Values>[]): Required<Flavour<Values>> {
  return {
    firstSteps: parts.flatMap((part) => part.firstSteps ?? []),
    bootSteps: Object.assign({}, ...parts.map((part) => part.bootSteps)),
    lastSteps: parts.flatMap((part) => part.lastSteps ?? []),
    services: Object.assign({}, ...parts.map((part) => part.services)),
    amendments: parts.flatMap((part) => part.amendments ?? []),
    switchedOn: parts.flatMap((part) => part.switchedOn ?? []),
    waysIn: parts.flatMap((part) => part.waysIn ?? []),
    hasLauncher: parts.some((part) => part.hasLauncher),
  };
}
