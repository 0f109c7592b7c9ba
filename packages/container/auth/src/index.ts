export { Accounts } from "./accounts.ts";
export { HTPASSWD_FILE, SESSIONS_FILE, SHARE_LINKS_FILE } from "./rules.ts";
export { type Session, Sessions } from "./sessions.ts";
export { LINK_LIMIT, type ShareLink, ShareLinks } from "./share-links.ts";
export { Verifier } from "./verifier.ts";
