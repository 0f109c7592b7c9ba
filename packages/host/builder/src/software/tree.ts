import type { Contents } from "../survey/contents.ts";
import type { System } from "./system.ts";

/** Software once it has been unpacked. */
export interface Tree {
  /** Where it lies in the image. */
  root: string;
  contents: Contents;
  /** The file's name, and those of the folders that were around the software. */
  titles: string[];
  system: System;
}
