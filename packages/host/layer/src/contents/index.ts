import * as features from "../../../../features/layer.ts";
import type { Contents } from "./contents.ts";
import { core } from "./core.ts";
import { desktop } from "./desktop.ts";
import { yad } from "./yad.ts";

/** Sets the text of message boxes. Openbox has brought its libraries already. */
const messageBox: Contents = { programs: [{ name: "pango-view", source: "/usr/bin/pango-view" }] };

/** The layer's parts, in the order in which images stack them. */
export const parts: Record<string, Contents[]> = {
  core: [core],
  desktop: [desktop, ...Object.values(features), messageBox, yad],
};
