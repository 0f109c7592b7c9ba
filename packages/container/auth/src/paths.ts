export const HTPASSWD_FILE = "/config/webauth-htpasswd";
export const SESSIONS_FILE = "/config/webauth-sessions.json";
export const VNC_SESSIONS_FILE = "/config/webauth-sessions-of-vnc-password.json";
export const SHARE_LINKS_FILE = "/config/webauth-sessions-of-guests.json";
