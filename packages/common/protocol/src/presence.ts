/** The web server prints these when its first viewer has come and its last has left. The supervisor listens. */
export const [WATCHED, UNWATCHED] = ["The desktop is watched.", "The desktop is unwatched."];

/** The application's user can read the web server's environment, so the API token is there only as its SHA-256. */
export const TOKEN_HASH_VARIABLE = "BASEIMAGE_API_TOKEN_SHA256";
