import type { Ending } from "./endings.ts";
import type { Access } from "./sharing.ts";

export const PAGE_FOLDER = "/opt/noVNC";
/** Beside a page: the scripts and style sheets that an image adds to it. */
export const CUSTOM_FOLDER = "custom";
export const WEB_DATA_FILE = "/tmp/.webdata.json";

/** What the page learns from /webdata.json. */
export interface WebData {
  /** Changes whenever the page's scripts or styles do. */
  webUniqueVersion: string;
  applicationName: string;
  applicationVersion?: string;
  dockerImageVersion?: string;
  applicationWindowWidth?: number;
  applicationWindowHeight?: number;
  displayScale?: number;
  /** Of the largest screen that the page may ask for. */
  mostPixels?: number;
  darkMode?: boolean;
  panel?: boolean;
  webAuthSupport?: boolean;
  hostClipboardSync?: boolean;
  /** False if the server lets no clipboard into the container, or none out of it. */
  clipboardIn?: boolean;
  clipboardOut?: boolean;
  /** The page asks for the VNC password, which the container has generated or has been given. */
  vncPassword?: "generated" | "own";
  /** This browser has given that password, and is not asked again. */
  isRemembered?: true;
  /** Why the session that this browser had from that password has ended. */
  ending?: Ending | undefined;
  /** The visitor came by a share link, or has the password for watching. */
  guest?: Access;
  /** The application is stopped while no one looks. */
  sleeps?: boolean;
  /** Shows the server that a request comes from our own page. It is not in the file. */
  pageToken?: string;
  /** Each feature has a flag that says whether it is on. */
  [more: string]: unknown;
}
