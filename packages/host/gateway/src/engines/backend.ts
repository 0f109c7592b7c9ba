import { quote } from "@baseimage-gui/errors";
import type { Translate } from "@baseimage-gui/http/languages";
import type { Options } from "../options.ts";
import { WordedError } from "../report.ts";

export const [GATEWAY_LABEL, APP_LABEL, USER_LABEL] = ["gateway", "app", "user"].map(
  (name) => `baseimage-gui.${name}`,
) as [string, string, string];
export const WEB_PORT = 5800;
export const USER_ID = 1000;
/** An engine that takes longer over a question does not answer. */
export const ANSWER_MS = 10_000;

export interface Owned {
  id: string;
  user: string;
  app: string;
}

export interface Plan extends Owned {
  image: string;
  environment: Record<string, string>;
  options: Options;
}

export interface Address {
  host: string;
  port: number;
}

export type State =
  | { name: "stopped" }
  | { name: "starting"; stage(t: Translate): string }
  /** `run` is different at each start. */
  | { name: "running"; address: Address; run: string }
  | { name: "ended"; status: number; isOutOfMemory: boolean; at: number }
  /** It will not start unless something changes. */
  | { name: "stuck"; error: WordedError };

export interface Listed extends Owned {
  state: State["name"];
}

/** All sessions of a user that began up to this time have ended. */
export interface Ending {
  userId: string;
  at: number;
}

/** What the replicas share beside the desktops. */
export interface Home {
  key: Buffer;
  /** An htpasswd file. */
  usersFile: string;
  /** Brings that file up to date, if it is a copy. */
  refreshUsers(): Promise<void>;
  changeUsers(change: (file: Buffer) => Buffer): Promise<void>;
}

/** An engine. It keeps all the state, and any number of gateways may use it at once. */
export interface Backend {
  /** Only the gateway itself makes one, so that a mistyped command manages no stray copy. */
  openHome(mayMake?: boolean): Promise<Home>;
  /** Does nothing to a desktop that is starting or running. Returns whether it was this call that started it. */
  start(plan: Plan): Promise<boolean>;
  stateOf(id: string): Promise<State>;
  /** The last lines of a desktop that has ended. */
  logOf(id: string): Promise<string>;
  /** Those that are not stopped. */
  listActive(): Promise<Listed[]>;
  listVolumes(): Promise<Owned[]>;
  /** The volume stays. */
  stop(id: string): Promise<void>;
  remove(id: string): Promise<void>;
  listEndings(): Promise<Ending[]>;
  addEnding(ending: Ending): Promise<void>;
  removeEnding(ending: Ending): Promise<void>;
}

export const notStarted = (t: Translate): string =>
  `${t("Your desktop has not started.")} ${t("Your files are kept.")}`;

export const missingImage = (image: string): WordedError =>
  new WordedError((t) => ({
    what: t("The engine does not have the image {image}.", { image: quote(image) }),
    consequence: notStarted(t),
    fix: t("Ask the operator to build or pull it."),
  }));

export function engineRefuses(given: string): WordedError {
  const reason = given
    .replace(/\s+/g, " ")
    .replace(/[. ]+$/, "")
    .slice(0, 300);
  return new WordedError((t) => ({
    what: t("The engine is full, or refuses the desktop: {reason}.", { reason }),
    consequence: notStarted(t),
    fix: t("Try again in a while, or tell the operator."),
  }));
}

export const nameOfEnding = ({ userId, at }: Ending): string => `logout-${userId}-${at}`;

export function endingsIn(names: string[]): Ending[] {
  return names.flatMap((name) => {
    const [, userId, at] = /^logout-(\w+)-(\d+)$/.exec(name) ?? [];
    return userId ? { userId, at: Number(at) } : [];
  });
}
