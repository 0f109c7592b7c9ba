import { createHash } from "node:crypto";
import { GATEWAY_USER_HEADER } from "@baseimage-gui/protocol";
import { WEB_PORT } from "../engines/backend.ts";
import { type Options, wrongSetting } from "../options.ts";

/** An image from before the gateway does not start with these, since it trusts no one to send the header. */
function imposed(key: string, options: Options): Record<string, string> {
  return {
    WEB_GATEWAY_KEY_HASH: createHash("sha256").update(key).digest("hex"),
    WEB_AUTHENTICATION_PROXY_HEADER: GATEWAY_USER_HEADER,
    WEB_AUTHENTICATION_TOKEN_VALIDITY_TIME: `${options["login-hours"]}`,
    WEB_AUTHENTICATION: "0",
    WEB_TRUSTED_PROXIES: "",
    WEB_ALLOWED_HOSTS: "*",
    WEB_BASE_PATH: "/",
    WEB_LISTENING_PORT: `${WEB_PORT}`,
    WEB_LOCALHOST_ONLY: "0",
    SECURE_CONNECTION: "0",
    VNC_LISTENING_PORT: "-1",
  };
}

export const environmentFor = (key: string, options: Options): Record<string, string> => ({
  ...options.environment,
  ...imposed(key, options),
});

export function checkEnvironment(options: Options): void {
  const taken = Object.keys(imposed("", options)).find((name) => Object.hasOwn(options.environment, name));
  if (taken) throw wrongSetting(`The gateway sets ${taken} itself, in every desktop.`, `Leave out -e ${taken}.`);
}
