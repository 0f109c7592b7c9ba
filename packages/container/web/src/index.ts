// What the web server's entry point and the features build on.

export type { Check } from "./access/check.ts";
export { checkClipboard, clipboardBans } from "./access/clipboard-bans.ts";
export { Quota } from "./access/limits.ts";
export { holdFor } from "./access/memory-budget.ts";
export { isForGuests } from "./access/paths.ts";
export { NOTHING_DONE, REFUSED, refuse, SESSION_ENDED } from "./access/refusal.ts";
export { whenOver } from "./access/request-end.ts";
export type { Visitor } from "./access/visitor.ts";
export { type ServerContext, type ServerFeature, serverFeature } from "./features.ts";
export { cookiesNamed } from "./login/cookies.ts";
export type { Login } from "./login/index.ts";
export { warn, warnSparingly } from "./logs/index.ts";
export { beginWatching, controlsSleep } from "./monitoring/activity.ts";
export { listViewers } from "./monitoring/direct-viewers.ts";
export { desktop } from "./page/desktop.ts";
export { connectController, resizeScreen } from "./relay/controller.ts";
export { pages } from "./relay/pages.ts";
export type { VncGate } from "./relay/vnc-gate.ts";
export { serve } from "./serve.ts";
