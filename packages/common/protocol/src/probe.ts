/** Where the probe is put in the container. */
export const PROBE_PATH = "/.baseimage-gui-probe";

/** A window that looks like a splash screen has to last this many times as long as another. */
export const DOUBT_FACTOR = 6;

export interface WebAnswer {
  port: number;
  path: string;
  secure: boolean;
  status: number;
}

export interface VncAnswer {
  port: number;
  secure: boolean;
  banner: string;
}

export interface WindowQuestion {
  title: string;
  settleSeconds: number;
}

/** What each of the probe's commands prints, as JSON, once it has succeeded. `null` is a port that is turned off. */
export interface Answers {
  healthy: true;
  /** Any window at all. With the argument "lasting", the application has to outlive it by a second. */
  window: { title: string };
  /** Its argument is a WindowQuestion in JSON. */
  realWindow: { title: string };
  /** The window, if it has shown nothing until the time was up. Its argument is a part of the title. */
  blankWindow: { title: string; colour: string } | null;
  /** Which files the application's user cannot use. Its argument has a path on each line. */
  access: { user: number; unreadable: string[]; unwritable: string[] };
  /** The application has not ended so far. */
  alive: true;
  web: WebAnswer | null;
  vnc: VncAnswer | null;
  /** The generated one. `null` if there is none, or the user has chosen it. */
  password: { password: string; opensPage: boolean } | null;
  screenshot: { png: string };
}
