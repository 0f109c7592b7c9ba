// What the web server's entry point and the features build on.
export { Quota } from "@baseimage-gui/http/limits";
export { isPlainLocalhost } from "@baseimage-gui/http/plain-cookies";
export { NOTHING_DONE, REFUSED, refuse, SESSION_ENDED } from "@baseimage-gui/http/refusal";
export type { Check } from "./access/check.ts";
export { holdFor } from "./access/memory-budget.ts";
export { isForGuests } from "./access/paths.ts";
export { whenOver } from "./access/request-end.ts";
export type { Visitor } from "./access/visitor.ts";
export type { VncGate } from "./access/vnc-gate.ts";
export { type RouteContext, type ServerContext, type ServerFeature, serverFeature } from "./features.ts";
export { cookiesNamed } from "./login/cookies.ts";
export type { Login } from "./login/index.ts";
export { warn, warnSparingly } from "./logs/index.ts";
export { beginWatching, controlsSleep } from "./monitoring/activity.ts";
export { connectController, resizeScreen } from "./relay/controller.ts";
export { serve } from "./serve.ts";
export type { BulkSource, Channel, Handlers, Page } from "./viewer/channel.ts";
export { wholeNumber } from "./viewer/fields.ts";
