export { Accounts } from "@baseimage-gui/accounts/accounts";
export { Verifier } from "@baseimage-gui/accounts/verifier";
export { HTPASSWD_FILE, SESSIONS_FILE, SHARE_LINKS_FILE } from "./paths.ts";
export { type Session, Sessions } from "./sessions.ts";
export { LINK_LIMIT, type ShareLink, ShareLinks } from "./share-links.ts";
