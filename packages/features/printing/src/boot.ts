import { bootFeature, when } from "@baseimage-gui/desktop";
import { SOCKET } from "./protocol.ts";
import { feature } from "./settings.ts";

export const printing = bootFeature({ ...feature, variables: { CUPS_SERVER: when("WEB_PRINT", SOCKET) } });
