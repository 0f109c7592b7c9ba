// What the gateway and a desktop behind it say to each other.

/** Every request has it. The desktop knows only its hash. */
export const GATEWAY_KEY_HEADER = "x-gateway-key";
/** A guest's request has none. */
export const GATEWAY_USER_HEADER = "x-gateway-user";
/** The answer to webdata.json once the desktop has stopped. The page then goes to STOPPED_PATH, which says why. */
export const STOPPED_STATUS = 410;
export const STOPPED_PATH = ".gateway/stopped";
