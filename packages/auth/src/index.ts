export { Accounts } from "./accounts.ts";
export { HTPASSWD_FILE, SESSIONS_FILE } from "./rules.ts";
export { type Session, Sessions } from "./sessions.ts";
export { Verifier } from "./verifier.ts";
