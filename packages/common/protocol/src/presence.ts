/** The web server prints these when its first viewer has come and its last has left. The supervisor listens. */
export const [WATCHED, UNWATCHED] = ["The desktop is watched.", "The desktop is unwatched."];
/** It prints these too, at first and when the container's memory becomes enough for the compositor, or too little. */
export const [COMPOSITING_ON, COMPOSITING_OFF] = ["Compositing fits.", "Compositing does not fit."];
/** And this, for each new window. */
export const WINDOW_OPENED = "A window has opened.";

/** The application's user can read the web server's environment, so the API token is there only as its SHA-256. */
export const TOKEN_HASH_VARIABLE = "BASEIMAGE_API_TOKEN_SHA256";
