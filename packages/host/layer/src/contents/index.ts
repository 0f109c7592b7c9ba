import type { Contents } from "./contents.ts";
import { core } from "./core.ts";
import { desktop } from "./desktop.ts";
import { features } from "./features.ts";
import { yad } from "./yad.ts";

/** The layer's parts, in the order in which images stack them. */
export const parts: Record<string, Contents[]> = { core: [core], desktop: [desktop, features, yad] };
